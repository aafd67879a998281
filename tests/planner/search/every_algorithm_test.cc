// What holds for all the algorithms, with each number of neighbours.
#include <gtest/gtest.h>

#include <map>

#include "tests/planner/search/reference.h"

namespace screeway {
namespace {

using Outcome = GridSearch::Outcome;
constexpr double kTolerance = 1e-3;  // The library's knight's move is 3e-6 too long.

struct EveryAlgorithm : testing::TestWithParam<std::tuple<std::string, int>> {
  GridSearch Make(int width = 0, int height = 0) const {
    return GridSearch({algorithm, neighbours, width, height});
  }

  void ExpectCosts(const GridSearch& search, const CellBox& box, const std::vector<double>& truth,
                   Cell start, double slack) const {
    const double best = truth[box.IndexOf(start)];
    const std::vector<double> from_start = ReferenceCosts(search, neighbours, box, start);
    box.Grown(-4).ForEach([&](Cell cell) {
      const auto [cost, exact] = search.CostFrom(ToGridCell(cell));
      const double true_cost = truth[box.IndexOf(cell)];
      const bool promised = from_start[box.IndexOf(cell)] + true_cost < best + slack - kTolerance;
      EXPECT_TRUE(exact || !promised || !optimal) << cell.i << "," << cell.j;
      EXPECT_TRUE(cost >= true_cost - kTolerance || !exact) << cell.i << "," << cell.j;
      EXPECT_TRUE(cost <= true_cost + kTolerance || (exact && !optimal)) << cell.i << "," << cell.j;
      if (exact && cost < kInfinity && (cell.i + cell.j) % 7 == 0) ExpectPath(search, cell);
    });
    ASSERT_TRUE(search.CostFrom(ToGridCell(start)).exact);
    ExpectPath(search, start);
  }

  void ExpectPath(const GridSearch& search, Cell from) const {
    const std::vector<GridCell> path = search.PathFrom(ToGridCell(from));
    ASSERT_FALSE(path.empty());
    double walked = 0;
    for (std::size_t k = 1; k < path.size(); ++k) {
      const Cell last = ToCell(path[k - 1]);
      walked += ReferenceArcCost(search, neighbours, last, ToCell(path[k]) - last);
    }
    EXPECT_LE(walked, search.CostFrom(ToGridCell(from)).cost + kTolerance);
  }

  std::string algorithm = std::get<0>(GetParam());
  int neighbours = std::get<1>(GetParam());
  bool optimal = algorithm != "best-first";
};

TEST_P(EveryAlgorithm, EqualsDijkstraAfterEveryChange) {
  std::map<Outcome, int> outcomes;
  for (unsigned seed = 0; seed < 8; ++seed) {
    std::mt19937 random(seed);
    // On a grid without edges the box spans four tiles. No best path goes far outside the box.
    const bool edges = seed % 2 == 0;
    const CellBox box = edges ? CellBox{{0, 0}, {15, 15}} : CellBox{{-8, -8}, {7, 7}};
    GridSearch search = edges ? Make(box.width(), box.height()) : Make();
    Cell goal;
    Cell start = AnyCell(random, box);
    for (int change = 0; change < 80; ++change) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", change " << change);
      if (change % 45 == 0) search.SetGoal(ToGridCell(goal = AnyCell(random, box)));
      for (unsigned count = random() % 9; count > 0; --count) {
        // Half the seeds have only walls and open ground, and so many ties.
        double weight = seed % 4 < 2 ? 1 : 1 + static_cast<double>(random() % 32) / 8;
        if (random() % 100 < 20 + 4 * seed) weight = kInfinity;
        search.SetWeight(ToGridCell(AnyCell(random, box)), weight);
      }
      if (change % 20 == 10 || change % 20 == 13) {
        const Cell middle = change % 40 < 20 ? goal : start;
        for (const Cell side : kSides) {
          search.SetWeight(ToGridCell(middle + side), change % 20 == 10 ? kInfinity : 1);
        }
      }
      if (random() % 3 == 0) start = AnyCell(random, box);
      const auto slack = static_cast<double>(random() % 2 * (random() % 12));
      Outcome outcome = search.Settle(ToGridCell(start), slack, 40);
      if (outcome == Outcome::kOutOfBudget && random() % 4 == 0) continue;
      while (outcome == Outcome::kOutOfBudget)
        outcome = search.Settle(ToGridCell(start), slack, 99);
      ++outcomes[outcome];

      const CellBox around = box.Grown(4);
      const std::vector<double> truth = ReferenceCosts(search, neighbours, around, goal);
      ASSERT_EQ(outcome == Outcome::kFound, truth[around.IndexOf(start)] < kInfinity);
      if (outcome == Outcome::kFound) ExpectCosts(search, around, truth, start, slack);
      if (HasFailure()) return;
    }
  }
  for (const Outcome outcome : {Outcome::kFound, Outcome::kGoalEnclosed, Outcome::kStartEnclosed}) {
    EXPECT_GT(outcomes[outcome], 10);
  }
}

TEST_P(EveryAlgorithm, EndsWhenTheStartIsEnclosedOnAGridWithoutEdges) {
  GridSearch search = Make();
  search.SetGoal({100, 0});
  CellBox::Around({}, 9).ForEach([&](Cell cell) {
    if (!CellBox::Around({}, 8).Contains(cell)) search.SetWeight(ToGridCell(cell), kInfinity);
  });
  EXPECT_EQ(search.Settle({0, 0}), Outcome::kStartEnclosed);
  search.SetWeight({9, 0}, 1);
  EXPECT_EQ(search.Settle({0, 0}), Outcome::kFound);
  EXPECT_NEAR(search.CostFrom({0, 0}).cost, 100, optimal ? 0 : 20);
}

TEST_P(EveryAlgorithm, AddsUpTheGreatestWeights) {
  GridSearch search = Make(3000, 1);
  for (int x = 0; x < 3000; ++x) search.SetWeight({x, 0}, 1e300);
  search.SetGoal({2999, 0});
  ASSERT_EQ(search.Settle({0, 0}, kInfinity), Outcome::kFound);
  EXPECT_EQ(search.CostFrom({0, 0}).cost, 2999 * GridSearch::kMaxWeight);
}

TEST_P(EveryAlgorithm, KeepsToItsBudget) {
  GridSearch search = Make();
  search.SetGoal({60, 9});
  EXPECT_EQ(search.Settle({0, 0}, 0, 7), Outcome::kOutOfBudget);
  EXPECT_EQ(search.expansions(), 7);
  EXPECT_FALSE(search.CostFrom({0, 0}).exact);
  EXPECT_TRUE(search.PathFrom({0, 0}).empty());
}

INSTANTIATE_TEST_SUITE_P(Search, EveryAlgorithm,
                         testing::Combine(testing::ValuesIn(GridSearch::Algorithms()),
                                          testing::Values(4, 8, 16)),
                         [](const auto& test) {
                           std::string name = std::get<0>(test.param);
                           std::ranges::replace(name, '-', '_');
                           return name + "_" + std::to_string(std::get<1>(test.param));
                         });

}  // namespace
}  // namespace screeway
