#include "planner/search/dstar_lite.h"

#include <gtest/gtest.h>

#include <map>
#include <queue>
#include <random>

namespace screeway {
namespace {

using Outcome = DStarLite::Outcome;
constexpr int kSide = 22;
constexpr int kPlenty = 10'000'000;

// Worked out afresh from the header's rule: the cells that the straight line crosses.
int ArcCost(const DStarLite& grid, Cell from, Cell step) {
  const int square = step.i * step.i + step.j * step.j;
  if (square != 1 && square != 2 && square != 5) return 0;
  int weights = 0;
  for (const double share : {0.1, 0.4, 0.6, 0.9}) {
    const int weight = grid.WeightOf(from + Cell{static_cast<int>(std::lround(share * step.i)),
                                                 static_cast<int>(std::lround(share * step.j))});
    if (weight == DStarLite::kBlocked) return 0;
    weights += weight;
  }
  if (square == 2 && std::max(grid.WeightOf(from + Cell{step.i, 0}),
                              grid.WeightOf(from + Cell{0, step.j})) == DStarLite::kBlocked) {
    return 0;
  }
  return weights * static_cast<int>(std::lround(50 * std::sqrt(square)));
}

// No best path goes more than a few cells outside the square that holds all the changes.
std::map<Cell, int> Dijkstra(const DStarLite& grid, Cell goal) {
  const CellBox box = CellBox{{0, 0}, {kSide - 1, kSide - 1}}.Grown(4);
  std::map<Cell, int> costs;
  std::priority_queue<std::pair<int, Cell>> open;
  open.emplace(0, goal);
  while (!open.empty()) {
    const int cost = -open.top().first;
    const Cell cell = open.top().second;
    open.pop();
    if (!box.Contains(cell) || !costs.emplace(cell, cost).second) continue;
    CellBox::Around({0, 0}, 2).ForEach([&](Cell step) {
      if (const int arc = ArcCost(grid, cell, step)) open.emplace(-cost - arc, cell + step);
    });
  }
  return costs;
}

TEST(DStarLite, EqualsDijkstraAfterEveryRaisedAndLoweredCost) {
  std::map<Outcome, int> outcomes;
  for (unsigned seed = 0; seed < 12; ++seed) {
    std::mt19937 random(seed);
    const auto any_cell = [&] {
      return Cell{static_cast<int>(random() % kSide), static_cast<int>(random() % kSide)};
    };
    const Cell goal = any_cell();
    Cell start = any_cell();
    DStarLite search;
    search.SetGoal(goal);
    for (int change = 0; change < 120; ++change) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", change " << change);
      for (unsigned count = 1 + random() % 12; count > 0; --count) {
        const Cell cell = any_cell();
        const bool blocked = random() % 100 < 15 + 3 * seed && cell != goal;
        search.SetWeight(cell,
                         blocked ? DStarLite::kBlocked : DStarLite::kOpen * (1 + random() % 5));
      }
      if (change % 20 == 10 || change % 20 == 13) {
        for (const Cell side : kSides)
          search.SetWeight(goal + side, change % 20 == 10 ? DStarLite::kBlocked : DStarLite::kOpen);
      }
      if (random() % 3 == 0) start = any_cell();
      const auto slack = static_cast<int>(random() % 20) * DStarLite::kCostPerCell;
      Outcome outcome = Outcome::kOutOfBudget;
      while (outcome == Outcome::kOutOfBudget) outcome = search.Settle(start, slack, 500);
      ++outcomes[outcome];

      const std::map<Cell, int> truth = Dijkstra(search, goal);
      ASSERT_EQ(outcome == Outcome::kFound, truth.contains(start));
      if (outcome != Outcome::kFound) continue;
      ASSERT_TRUE(search.CostFrom(start).exact);
      CellBox{{0, 0}, {kSide - 1, kSide - 1}}.ForEach([&](Cell cell) {
        const auto [cost, exact] = search.CostFrom(cell);
        const int true_cost = truth.contains(cell) ? truth.at(cell) : DStarLite::kNoPath;
        EXPECT_TRUE(exact ? cost == true_cost : cost <= true_cost) << cell.i << "," << cell.j;
      });
      int walked = 0;
      Cell cell = start;
      while (const auto next = search.NextFrom(cell)) {
        walked += ArcCost(search, cell, *next - cell);
        cell = *next;
      }
      ASSERT_EQ(walked, truth.at(start));
    }
  }
  for (const Outcome outcome : {Outcome::kFound, Outcome::kGoalEnclosed, Outcome::kStartEnclosed}) {
    EXPECT_GT(outcomes[outcome], 10);
  }
}

TEST(DStarLite, ARepairNearTheStartCostsFarLessThanTheFirstSearch) {
  DStarLite search;
  search.SetGoal({400, 90});
  ASSERT_EQ(search.Settle({0, 0}, 0, kPlenty), Outcome::kFound);
  const std::int64_t first = search.expansions();
  search.SetWeight({3, 0}, DStarLite::kBlocked);
  search.SetWeight({2, 1}, DStarLite::kOpen + 1);
  ASSERT_EQ(search.Settle({1, 0}, 0, kPlenty), Outcome::kFound);
  EXPECT_LT(search.expansions() - first, first / 5);
}

TEST(DStarLite, EndsWhenTheStartIsEnclosedOnAGridWithoutEdges) {
  DStarLite search;
  search.SetGoal({200, 0});
  CellBox::Around({0, 0}, 9).ForEach([&](Cell cell) {
    if (std::max(std::abs(cell.i), std::abs(cell.j)) == 9)
      search.SetWeight(cell, DStarLite::kBlocked);
  });
  EXPECT_EQ(search.Settle({0, 0}, 0, kPlenty), Outcome::kStartEnclosed);
  search.SetWeight({9, 0}, DStarLite::kOpen);
  EXPECT_EQ(search.Settle({0, 0}, 0, kPlenty), Outcome::kFound);
  EXPECT_EQ(search.CostFrom({0, 0}).cost, 200 * DStarLite::kCostPerCell);
}

}  // namespace
}  // namespace screeway
