#include "common/arcs.h"
#include "common/grid/tiled_grid.h"
#include "common/vehicle/pose_history.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

TEST(Arcs, AreThePapers51FromRightToLeft) {
  const std::vector<double> curvatures = ArcCurvatures(Navlab2());
  ASSERT_EQ(curvatures.size(), 51);
  EXPECT_DOUBLE_EQ(curvatures[0], -0.125);
  EXPECT_DOUBLE_EQ(curvatures[25], 0);
  EXPECT_DOUBLE_EQ(curvatures[26], 0.005);
}

TEST(Arcs, TheTightestEndsWhereItsCircleSays) {
  // 10 m on a radius of 8 m turns 1.25 rad: x = 8 sin 1.25, y = 8 (1 - cos 1.25).
  const Pose2 end = AlongArc({}, 0.125, 10);
  EXPECT_NEAR(end.position.x, 7.5919, 1e-4);
  EXPECT_NEAR(end.position.y, 5.4774, 1e-4);
  EXPECT_NEAR(Norm(AlongArc(end, 0.125, -10).position), 0, 1e-9);
}

TEST(Braking, DistanceAndSpeedAreInverses) {
  const Braking braking{0.5, 4};
  EXPECT_DOUBLE_EQ(braking.DistanceFrom(8), 4 + 8);
  EXPECT_DOUBLE_EQ(braking.SpeedWithin(12), 8);
  EXPECT_DOUBLE_EQ(braking.SpeedWithin(-1), 0);
  EXPECT_DOUBLE_EQ(braking.SpeedAfter(8, 10), 4);
}

TEST(Footprint, SwingsAsFastAsItsOuterFrontCorner) {
  const Footprint body{3, 1, 1};
  EXPECT_EQ(body.SwingAt(0), 1);
  // About a centre 3 m to the side, the outer front corner is 5 m out.
  EXPECT_DOUBLE_EQ(body.SwingAt(-1.0 / 3), 5.0 / 3);
}

TEST(TiledGrid, GrowsInEveryDirectionAndKeepsItsCells) {
  TiledGrid<int> grid;
  const std::vector<Cell> cells{{0, 0}, {-1, -1}, {5000, -3}, {-700, 9000}};
  for (const Cell cell : cells) grid.At(cell) = cell.i + 2 * cell.j + 7;
  for (const Cell cell : cells) EXPECT_EQ(grid.Get(cell), cell.i + 2 * cell.j + 7);
  EXPECT_EQ(grid.Get({123456, 0}), 0);
}

TEST(PoseHistory, InterpolatesTheShortWayRoundAndKnowsItsBreaks) {
  PoseHistory history;
  history.Add(PoseAt(1.0, 0, 0, 3.1));
  history.Add(PoseAt(1.1, 2, 0, -3.1));
  EXPECT_NEAR((history.At(1.05) * Eigen::Vector3d(10, 0, 0)).x(), 1 - 10, 1e-9);
  EXPECT_TRUE(history.Covers(1.0, 1.1));
  history.Add(PoseAt(2.0, 9, 0));
  EXPECT_FALSE(history.Covers(1.9, 2.0));
}

}  // namespace
}  // namespace screeway
