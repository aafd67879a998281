#include "common/places/fence_lines.h"

#include "common/conversions.h"
#include "common/places/orders_check.h"
#include "proto/operator.pb.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using testing::HasSubstr;

Area AreaOf(const std::vector<Vec2>& corners) {
  Area area;
  for (const Vec2 corner : corners) *area.add_corners() = ToPoint(corner);
  return area;
}

TEST(FenceLines, TellsTheSidesOfAConcaveFenceEitherWayRound) {
  std::vector<Vec2> corners{{0, 0}, {20, 0}, {20, 20}, {10, 10}, {0, 20}};
  for (int turn = 0; turn < 2; ++turn, std::ranges::reverse(corners)) {
    Fence fence;
    *fence.add_keep_in() = AreaOf(corners);
    *fence.add_keep_out() = AreaOf({{12, 2}, {18, 2}, {15, 6}});
    const FenceLines lines(fence);
    EXPECT_EQ(lines.WhyForbidden({5, 10}), nullptr) << "level with a corner";
    EXPECT_STREQ(lines.WhyForbidden({10, 15}), "outside the fence");
    EXPECT_STREQ(lines.WhyForbidden({-1, 20}), "outside the fence");
    EXPECT_STREQ(lines.WhyForbidden({15, 3}), "in a keep-out area");
    EXPECT_EQ(lines.EdgesNear({15, 1}, 1.5).size(), 2);
  }
  EXPECT_EQ(FenceLines().WhyForbidden({1, 1}), nullptr);
}

TEST(FenceLines, MeasuresFromAnEdgeToTheBody) {
  const Footprint body{4, 1, 1};
  const Frame north({{10, 0}, kPi / 2});
  const auto distance = [&](Vec2 from, Vec2 to) {
    return Segment{from, to}.DistanceTo(body, north);
  };
  EXPECT_NEAR(distance({0, 6}, {20, 6}), 2, 1e-9);
  EXPECT_NEAR(distance({11.5, 2}, {20, 2}), 0.5, 1e-9);
  EXPECT_NEAR(distance({14, 8}, {14, 8}), 5, 1e-9);
  EXPECT_EQ(distance({0, 2}, {20, 2}), 0) << "through it";
  EXPECT_EQ(distance({10, 1}, {10, 2}), 0) << "under it";
}

TEST(FenceLines, OrdersHaveLimits) {
  Orders orders;
  for (int k = 0; k < kMostGoals; ++k) orders.add_goals();
  *orders.mutable_fence()->add_keep_in() = AreaOf(std::vector<Vec2>(kMostFenceCorners));
  EXPECT_EQ(FindFault(orders), "");
  Area& keep_out = *orders.mutable_fence()->add_keep_out() = AreaOf({{0, 0}, {1, 1}});
  EXPECT_THAT(FindFault(orders), HasSubstr("fewer than three"));
  keep_out.add_corners();
  EXPECT_THAT(FindFault(orders), HasSubstr("2003 corners"));
  orders.add_goals();
  EXPECT_THAT(FindFault(orders), HasSubstr("1001 goals"));
}

}  // namespace
}  // namespace screeway
