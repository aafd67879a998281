#include "controller/path_follower.h"

#include "common/arcs.h"
#include "common/conversions.h"
#include "tests/support/test_support.h"
#include "vehicle_io/sim/body.h"

namespace screeway {
namespace {

TEST(VirtualVehicle, SteersByEquation8) {
  const ReferencePath line({{{0, 0}, 0}, {{100, 0}, 0}});
  // 3 m left of the line with a lead of 4 m: rho = 5 and the heading error is -atan(3/4). The
  // virtual vehicle's pace is exp(-4 * 1/4), so the bearing turns by 3 * (pace - 1) / 25 a metre.
  const auto control = VirtualVehicle(0).Chase(line, {{0, 3}, 0}, 0, 4, 1);
  EXPECT_NEAR(control.curvature, -0.643501 / 4 + 3 * (0.367879 - 1) / 25, 1e-6);
  EXPECT_NEAR(control.speed_share, 5.0 / 4 * 0.8, 1e-9);
}

TEST(VirtualVehicle, CutsNoCorner) {
  std::vector<Pose2> circle;
  circle.reserve(100);
  for (int k = 0; k < 100; ++k) circle.push_back(AlongArc({}, 0.1, 0.2 * k));
  EXPECT_NEAR(VirtualVehicle(6).Chase(ReferencePath(circle), circle[30], 0, 4, 2).curvature, 0.1,
              1e-3);
}

class FollowsAnSBend : public testing::TestWithParam<bool> {};

TEST_P(FollowsAnSBend, WithTheRealActuatorsAndStopsAtItsEnd) {
  const bool reverse = GetParam();
  const Config config = Hmmwv();
  Leg leg;
  leg.set_reverse(reverse);
  std::vector<Pose2> poses{{}};
  for (const double curvature : {0.0, 0.0, 0.06, 0.11, -0.11, 0.0}) {
    for (int k = 0; k < 16; ++k)
      poses.push_back(AlongArc(poses.back(), curvature, reverse ? -0.6 : 0.6));
  }
  for (const Pose2& pose : poses) {
    Waypoint& waypoint = *leg.add_waypoints();
    *waypoint.mutable_position() = ToPoint(pose.position);
    waypoint.set_heading_rad(WrapAngle(pose.heading));
  }
  PathFollower follower(config);
  follower.Follow(leg);

  World world;
  world.mutable_start()->set_y(0.5);
  const HeightField ground;
  Body body(config, world, ground);
  double worst = 0;
  for (int step = 0; step < 2500; ++step) {
    if (step % 5 == 0) {
      const Votes votes = follower.Vote(body.pose());
      const ArcVotes& gear = reverse ? votes.reverse() : votes.forward();
      ASSERT_THAT((reverse ? votes.forward() : votes.reverse()).votes(), testing::Each(kVeto));
      const int best =
          static_cast<int>(std::ranges::max_element(gear.votes()) - gear.votes().begin());
      const double speed = gear.speed_limits_m_s(best);
      body.Command(step * 0.02, {reverse ? -speed : speed, ArcCurvatures(config)[best]});
    }
    body.AdvanceTo((step + 1) * 0.02, Faults());
    const Vec2 here = ToPose2(body.pose()).position;
    const auto nearest = std::ranges::min(
        poses, {}, [&](const Pose2& pose) { return Distance(pose.position, here); });
    if (Norm(here) > 20) worst = std::max(worst, std::abs(Frame(nearest).ToLocal(here).y));
  }
  EXPECT_EQ(body.harm(), "");
  EXPECT_LT(worst, 0.2);
  EXPECT_LT(Distance(ToPose2(body.pose()).position, poses.back().position), 0.3);
  EXPECT_LT(std::abs(body.pose().speed_m_s()), kRestSpeed);
}

INSTANTIATE_TEST_SUITE_P(PathFollower, FollowsAnSBend, testing::Bool());

TEST(PathFollower, WaitsForTheWheelsToReachWhicheverArcIsChosen) {
  Leg straight;
  for (int x = 0; x < 30; ++x) straight.add_waypoints()->mutable_position()->set_x_m(x);
  PathFollower follower(Hmmwv());
  follower.Follow(straight);
  const int overruling_arc = 15;
  Pose at_rest;
  at_rest.set_curvature_per_m(ArcCurvatures(Hmmwv())[overruling_arc]);
  const ArcVotes votes = follower.Vote(at_rest).forward();
  EXPECT_LT(votes.speed_limits_m_s(25), 1);
  EXPECT_GT(votes.speed_limits_m_s(overruling_arc), 2);
}

TEST(PathFollower, VetoesEveryArcWithoutAPath) {
  const Votes votes = PathFollower(Hmmwv()).Vote(Pose());
  EXPECT_THAT(votes.forward().votes(), testing::AllOf(testing::SizeIs(51), testing::Each(kVeto)));
  EXPECT_THAT(votes.reverse().votes(), testing::AllOf(testing::SizeIs(51), testing::Each(kVeto)));
}

}  // namespace
}  // namespace screeway
