#include "console/search/traverse.h"

#include <gtest/gtest.h>

#include "console/search/car.h"
#include "tests/planner/search/reference.h"

namespace screeway {
namespace {

GridMap RandomMap(unsigned seed) {
  std::mt19937 random(seed);
  GridMap map(24, 18);
  for (float& weight : map.weights) {
    weight = random() % 100 < 14 + 3 * seed ? INFINITY : seed % 2 == 0 || random() % 4 > 0 ? 1 : 3;
  }
  map.weights.front() = map.weights.back() = 1;
  return map;
}

// Walks the path again, with a search of its own that only holds what was seen.
void ExpectEachStepBest(const GridMap& map, const Traversal& traversal, Sensor sensor,
                        int neighbours, std::optional<double> allowance) {
  const GridSearch whole = map.InformedSearch({});
  GridSearch known = map.BlankSearch({});
  double walked = 0;
  for (std::size_t k = 0; k + 1 < traversal.path.size(); ++k) {
    const Cell from = traversal.path[k];
    const Cell to = traversal.path[k + 1];
    for (const Cell cell : sensor.Look(from)) known.SetWeight(ToGridCell(cell), map.WeightOf(cell));
    const double arc = ReferenceArcCost(whole, neighbours, from, to - from);
    walked += arc;
    if (!allowance) continue;
    const std::vector<double> costs = ReferenceCosts(known, neighbours, map.box, map.box.high);
    ASSERT_LE(arc + costs[map.box.IndexOf(to)], costs[map.box.IndexOf(from)] + *allowance + 1e-3);
  }
  EXPECT_NEAR(traversal.cost, walked, 1e-2);
  EXPECT_EQ(traversal.arrived, ReferenceCosts(whole, neighbours, map.box, map.box.high)[0] < 1e9);
}

TEST(Traverse, EveryStepIsOnABestPathForWhatHasBeenSeen) {
  std::array<int, 2> by_arrival{};
  for (const std::string& algorithm : GridSearch::Algorithms()) {
    for (unsigned seed = 0; seed < 9; ++seed) {
      for (const int neighbours : {4, 8, 16}) {
        SCOPED_TRACE(testing::Message() << algorithm << ", " << neighbours << ", seed " << seed);
        const GridMap map = RandomMap(seed);
        const Sensor blank(map, seed % 3 == 2 ? 6 : 2.3, seed % 4 >= 2);
        const double bonus = seed % 3 == 1 ? 0.5 : 0;
        Sensor sensor = blank;
        GridSearch search = map.BlankSearch({algorithm, neighbours});
        const Traversal traversal = Traverse(map, search, sensor, {}, map.box.high, bonus);
        ExpectEachStepBest(map, traversal, blank, neighbours,
                           algorithm == "best-first" ? std::nullopt : std::optional(bonus));
        ++by_arrival[traversal.arrived ? 1 : 0];
      }
    }
  }
  EXPECT_GT(std::ranges::min(by_arrival), 20);
}

TEST(Traverse, CountsAReplanOnlyWhereTheMapChanged) {
  GridMap map(30, 5);
  map.WeightAt({10, 0}) = map.WeightAt({20, 2}) = map.WeightAt({1, 0}) = INFINITY;
  GridSearch search = map.BlankSearch({});
  Sensor sensor(map, 3, false);
  const Traversal traversal = Traverse(map, search, sensor, {0, 2}, {29, 2});
  ASSERT_EQ(traversal.replans.size(), 2);
  EXPECT_EQ(traversal.replans[1].place, (Cell{17, 2}));
  EXPECT_EQ(traversal.first_plan.news.size(), 1);
}

TEST(Traverse, ChargesALaterSearchToTheLastReplan) {
  GridMap map(12, 3);
  map.WeightAt({8, 0}) = INFINITY;
  for (const double bonus : {0.0, 0.1}) {
    GridSearch search = map.BlankSearch({});
    Sensor sensor(map, 2, false);
    const auto ticks = [] {
      static double count = 0;
      return ++count;
    };
    const Traversal traversal = Traverse(map, search, sensor, {0, 1}, {11, 1}, bonus, ticks);
    EXPECT_EQ(traversal.ReplanMeanMs(), bonus > 0 ? 4 : 1);
  }
}

TEST(Traverse, SumsUpItsTimes) {
  Traversal traversal;
  for (int ms = 200; ms > 0; --ms) traversal.replans.emplace_back().time_ms = ms;
  EXPECT_EQ(traversal.ReplanMeanMs(), 100.5);
  EXPECT_EQ(traversal.ReplanQuantileMs(0.99), 198);
  EXPECT_EQ(traversal.ReplanQuantileMs(1), 200);
}

TEST(Sensor, SeesEveryCellWithinItsRadiusAndNoOther) {
  const GridMap map(40, 40);
  for (const bool line_of_sight : {false, true}) {
    Sensor sensor(map, 5, line_of_sight);
    const std::vector<Cell> places{{2, 3}, {3, 4}, {5, 3}, {4, 3}, {20, 20}, {19, 18}, {39, 39}};
    for (const Cell place : places) sensor.Look(place);
    map.box.ForEach([&](Cell cell) {
      const auto near = [&](Cell place) { return Norm(MiddleOf(cell - place)) <= 5; };
      EXPECT_EQ(sensor.HasSeen(cell), std::ranges::any_of(places, near)) << cell.i << "," << cell.j;
    });
  }
}

TEST(Sensor, ByLineOfSightSeesNothingBehindADiagonalWall) {
  GridMap map(12, 12);
  for (int i = 0; i <= 9; ++i) map.WeightAt({i, 9 - i}) = INFINITY;
  Sensor sensor(map, kInfinity, true);
  EXPECT_EQ(sensor.Look({1, 1}).size(), 10);
  map.box.ForEach([&](Cell cell) { EXPECT_EQ(sensor.HasSeen(cell), cell.i + cell.j <= 9); });
}

TEST(Car, TurnsRoundInACorridorOneCellWideUnlessItIsTooLarge) {
  const GridMap corridor(6, 1);
  const std::vector<Cell> there_and_back{{0, 0}, {1, 0}, {2, 0}, {1, 0}, {0, 0}};
  const CarDrive drive = DriveRoute(corridor, there_and_back, 0.2);
  EXPECT_EQ(drive.outcome, "arrived");
  EXPECT_NEAR(drive.max_steering_rad, kPi / 5, 1e-9);
  EXPECT_NEAR(drive.max_error, 0.4, 0.05);  // The diameter of the car's turning circle.
  EXPECT_LT(Norm(drive.trajectory.back()), 0.3);
  EXPECT_EQ(DriveRoute(corridor, there_and_back, 0.4).outcome, "crashed");
}

}  // namespace
}  // namespace screeway
