#include <gtest/gtest.h>
#include <lemon/list_graph.h>
#include <lemon/network_simplex.h>

#include "tests/planner/search/reference.h"

namespace screeway {
namespace {

using Outcome = GridSearch::Outcome;

// Klencke's rows are letters, and his columns count from 1.
GridCell Square(char row, int column) { return {column - 1, row - 'A'}; }

// Klencke's costs are counted from S, so S is the goal here.
GridSearch KlenckesWorld(const std::string& algorithm) {
  GridSearch search({algorithm, 4, 10, 10});
  for (const auto& [row, column] : {std::pair{'B', 6},
                                    {'C', 4},
                                    {'C', 5},
                                    {'C', 6},
                                    {'D', 4},  //
                                    {'E', 4},
                                    {'F', 4},
                                    {'F', 5},
                                    {'F', 6},
                                    {'F', 7},
                                    {'G', 7}}) {
    search.SetWeight(Square(row, column), kInfinity);
  }
  search.SetGoal(Square('E', 2));
  return search;
}

std::vector<double> Row(const GridSearch& search, char row) {
  std::vector<double> costs;
  for (int column = 1; column <= 10; ++column) {
    costs.push_back(search.CostFrom(Square(row, column)).cost);
  }
  return costs;
}

TEST(Klencke, FiguresOneAndSixCostTwelveAndThenEight) {
  constexpr double kWall = kInfinity;
  const GridCell destination = Square('F', 9);
  for (const std::string& algorithm : GridSearch::Algorithms()) {
    if (algorithm == "best-first") continue;
    SCOPED_TRACE(algorithm);
    GridSearch search = KlenckesWorld(algorithm);
    ASSERT_EQ(search.Settle(destination), Outcome::kFound);
    EXPECT_EQ(search.CostFrom(destination).cost, 12);
    search.Settle(destination, kInfinity);  // Figure 3 has every cost.
    EXPECT_EQ(Row(search, 'B'), (std::vector<double>{4, 3, 4, 5, 6, kWall, 10, 11, 12, 13}));
    EXPECT_EQ(Row(search, 'D'), (std::vector<double>{2, 1, 2, kWall, 14, 13, 12, 13, 14, 15}));

    search.SetWeight(Square('E', 4), 1);
    ASSERT_EQ(search.Settle(destination), Outcome::kFound);
    EXPECT_EQ(search.CostFrom(destination).cost, 8);
    search.Settle(destination, kInfinity);
    EXPECT_EQ(Row(search, 'B'), (std::vector<double>{4, 3, 4, 5, 6, kWall, 8, 9, 10, 11}));
    EXPECT_EQ(Row(search, 'G'), (std::vector<double>{3, 2, 3, 4, 5, 6, kWall, 8, 9, 10}));
  }
}

TEST(Klencke, BestFirstTakesNoNoticeOfCosts) {
  GridSearch search({"best-first"});
  search.SetWeight({5, 0}, 100);
  search.SetGoal({10, 0});
  ASSERT_EQ(search.Settle({0, 0}), Outcome::kFound);
  EXPECT_EQ(search.CostFrom({0, 0}).cost, 109);
}

// Figure 3b: having set off one way, the path turns once.
TEST(ErssonAndHu, DeltaKeepsThePathStraight) {
  for (const GridCell first : {GridCell{1, 0}, GridCell{0, 1}}) {
    GridSearch search({"network-simplex", 4, 6, 6});
    search.SetGoal({5, 5});
    GridCell place = first;
    for (int steps = 1; steps < 5; ++steps) {
      ASSERT_EQ(search.Settle(place, 0.2), Outcome::kFound);
      const GridCell ahead = ToGridCell(ToCell(place) + ToCell(first));
      ASSERT_EQ(search.NextFrom(place, first, 0.1), ahead);
      place = ahead;
    }
    EXPECT_EQ(search.NextFrom(place, first, 0.1),
              ToGridCell(ToCell(place) + Cell{first.y, first.x}));
  }
}

TEST(ErssonAndHu, DeltaBuysNoDetourThatIsDearerThanItself) {
  GridSearch search({"network-simplex", 8});
  search.SetGoal({5, 0});
  ASSERT_EQ(search.Settle({0, 0}, 1), Outcome::kFound);
  EXPECT_EQ(search.NextFrom({0, 0}, {1, 1}, 0.82), (GridCell{1, 0}));
  EXPECT_EQ(search.NextFrom({0, 0}, {1, 1}, 0.83), (GridCell{1, 1}));
}

// The cost by Ersson and Hu's equations 1 to 3, which LEMON solves from scratch.
double LemonsCost(const GridSearch& grid, int neighbours, const CellBox& box, Cell start,
                  Cell goal) {
  using Network = lemon::ListDigraph;
  constexpr double kUnit = 1e-7;
  Network network;
  std::vector<Network::Node> nodes(box.area());
  std::ranges::generate(nodes, [&] { return network.addNode(); });
  Network::ArcMap<std::int64_t> costs(network);
  box.ForEach([&](Cell from) {
    ForEachReferenceArc(grid, neighbours, box, from, [&](Cell to, double cost) {
      costs.set(network.addArc(nodes[box.IndexOf(from)], nodes[box.IndexOf(to)]),
                std::llround(cost / kUnit));
    });
  });
  lemon::NetworkSimplex<Network, int, std::int64_t> simplex(network);
  simplex.costMap(costs).stSupply(nodes[box.IndexOf(start)], nodes[box.IndexOf(goal)], 1);
  return simplex.run() == simplex.OPTIMAL ? simplex.totalCost<double>() * kUnit : kInfinity;
}

TEST(ErssonAndHu, TheWarmSimplexAgreesWithLemons) {
  const CellBox box{{0, 0}, {19, 19}};
  const Cell goal{17, 12};
  int infeasible = 0;
  for (const int neighbours : {4, 8, 16}) {
    std::mt19937 random(neighbours);
    GridSearch search({"network-simplex", neighbours, box.width(), box.height()});
    search.SetGoal(ToGridCell(goal));
    for (int change = 0; change < 150; ++change) {
      for (int count = 0; count < 6; ++count) {
        const auto weight = static_cast<double>(random() % 5);
        search.SetWeight(ToGridCell(AnyCell(random, box)), weight < 2 ? kInfinity : weight - 1);
      }
      const Cell start = AnyCell(random, {{0, 0}, {9, 19}});
      for (const Cell end : {start, goal}) search.SetWeight(ToGridCell(end), 1);
      const double lemons = LemonsCost(search, neighbours, box, start, goal);
      ASSERT_EQ(search.Settle(ToGridCell(start)) == Outcome::kFound, lemons < kInfinity);
      if (lemons == kInfinity) {
        ++infeasible;
      } else {
        ASSERT_NEAR(search.CostFrom(ToGridCell(start)).cost, lemons, 1e-5 * lemons);
      }
    }
  }
  EXPECT_GT(infeasible, 10);
  EXPECT_LT(infeasible, 200);
}

}  // namespace
}  // namespace screeway
