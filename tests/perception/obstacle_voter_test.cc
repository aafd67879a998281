#include "perception/voting/obstacle_voter.h"

#include "tests/perception/sweep_fixture.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

constexpr int kStraight = 25;

// A map of the 60 m around the origin, with each cell as `terrain_at` its centre says.
TerrainMap MapOf(const Config& config, const std::function<Terrain(Vec2)>& terrain_at) {
  TerrainMap map(config);
  Scan far_away;
  for (const float coordinate : {70.0F, 0.0F, 0.0F}) far_away.add_points_m(coordinate);
  map.Add(SweepOf(config, far_away), {}, false);
  map.Remember(MakePatch(CellBox::Around({0, 0}, 75),
                         [&](Cell cell) { return terrain_at(map.lattice().Centre(cell)); }));
  return map;
}

Votes VotesWith(Terrain terrain, const std::function<bool(Vec2)>& where, double speed,
                const Config& config = Hmmwv()) {
  const TerrainMap map = MapOf(config, [&](Vec2 at) { return where(at) ? terrain : TERRAIN_FREE; });
  return ObstacleVoter(config).Vote(map, PoseAt(0, 0, 0, 0, speed));
}

TEST(ObstacleVoter, OpenGroundGetsFullMarksAndFullSpeed) {
  const Votes votes = VotesWith(
      TERRAIN_OBSTACLE, [](Vec2) { return false; }, 7);
  EXPECT_THAT(votes.forward().votes(), testing::Each(1));
  EXPECT_THAT(votes.forward().speed_limits_m_s(), testing::Each(7.5));
  EXPECT_THAT(votes.reverse().votes(), testing::Each(kVeto));
}

TEST(ObstacleVoter, TheSpeedStopsShortOfHazardsAndOfUnseenGround) {
  for (const Terrain terrain : {TERRAIN_OBSTACLE, TERRAIN_HOLE, TERRAIN_UNSEEN}) {
    const double speed = VotesWith(
                             terrain, [](Vec2 at) { return at.x > 10; }, 3)
                             .forward()
                             .speed_limits_m_s(kStraight);
    // The votes last 0.3 s, the brakes come on 0.1 s later, and the bumper is 6.1 m away.
    EXPECT_LT(speed * 0.4 + speed * speed / (2 * 3.5), 6.1);
    EXPECT_GT(speed, 4);
  }
}

TEST(ObstacleVoter, TheBodyNeverReachesOverUnseenGround) {
  // The bumper is at 3.9, and the unseen cells begin at 4.
  const Votes votes = VotesWith(
      TERRAIN_UNSEEN, [](Vec2 at) { return at.x > 4; }, 0);
  EXPECT_THAT(votes.forward().speed_limits_m_s(), testing::Each(0));
}

TEST(ObstacleVoter, TheBodyNeverEdgesNearerToAHoleThanItsBrinkMayBe) {
  // The hole's centre is 0.58 m from the bumper's corner, and draws nearer slowly.
  const auto hole = [](Vec2 at) { return Distance(at, {4.2, 1.8}) < 0.1; };
  const TerrainMap map =
      MapOf(Hmmwv(), [&](Vec2 at) { return hole(at) ? TERRAIN_HOLE : TERRAIN_FREE; });
  const Votes votes = ObstacleVoter(Hmmwv()).Vote(map, PoseAt(0, 0, 0.2, 0, 0));
  EXPECT_EQ(votes.forward().speed_limits_m_s(kStraight), 0);
  EXPECT_GT(votes.reverse().speed_limits_m_s(kStraight), 1);
}

TEST(ObstacleVoter, AWildSpeedVetoesEveryArcEvenWhereUnseenGroundIsTrusted) {
  const Votes votes = VotesWith(
      TERRAIN_OBSTACLE, [](Vec2) { return false; }, 100, Navlab2());
  EXPECT_THAT(votes.forward().votes(), testing::Each(kVeto));
}

TEST(ObstacleVoter, ANarrowLidarTrustsUnseenGroundOnlyAheadAndWhereItHasLooked) {
  const Votes votes = VotesWith(
      TERRAIN_UNSEEN, [](Vec2) { return true; }, 0, Navlab2());
  const auto& limits = votes.forward().speed_limits_m_s();
  EXPECT_GT(limits[limits.size() / 2], 1.9);
  EXPECT_LT(limits[0], limits[limits.size() / 2]);
  EXPECT_LT(limits[limits.size() - 1], limits[limits.size() / 2]);
}

TEST(ObstacleVoter, CountsTheTimeThatTheSteeringTakes) {
  const auto post = [](Vec2 at) { return Distance(at, {10.2, 0.2}) < 0.1; };
  // At full lock the body would miss the post, but at 7 m/s the wheels are not there in time.
  EXPECT_EQ(VotesWith(TERRAIN_OBSTACLE, post, 7).forward().votes(50), kVeto);
  EXPECT_GT(VotesWith(TERRAIN_OBSTACLE, post, 0).forward().speed_limits_m_s(0), 5);
}

TEST(ObstacleVoter, AWallAtTheBumperLeavesOnlyReverse) {
  const Votes votes = VotesWith(
      TERRAIN_OBSTACLE, [](Vec2 at) { return at.x > 4; }, 0);
  EXPECT_THAT(votes.forward().votes(), testing::Each(kVeto));
  EXPECT_GE(votes.reverse().speed_limits_m_s(kStraight), 3);
}

TEST(ObstacleVoter, ClutterLowersTheVoteAndTheSpeed) {
  const auto lane = [](double half) {
    return VotesWith(
               TERRAIN_OBSTACLE, [=](Vec2 at) { return std::abs(at.y) > half; }, 3)
        .forward();
  };
  EXPECT_EQ(lane(3).votes(kStraight), 1);
  EXPECT_LT(lane(2).votes(kStraight), 1);
  EXPECT_LT(lane(1.6).votes(kStraight), lane(2).votes(kStraight));
  EXPECT_LT(lane(1.6).speed_limits_m_s(kStraight), 5);
}

TEST(ObstacleVoter, ASlopeLowersTheSpeed) {
  Pose pose;
  pose.set_roll_rad(Radians(22));
  const Votes votes =
      ObstacleVoter(Hmmwv()).Vote(MapOf(Hmmwv(), [](Vec2) { return TERRAIN_FREE; }), pose);
  EXPECT_NEAR(votes.forward().speed_limits_m_s(kStraight), 3.75, 1e-3);
}

TEST(ObstacleVoter, PoorGripARoughRideAndShortSightEachLowerTheSpeedAndSaySo) {
  const TerrainMap map =
      MapOf(Hmmwv(), [](Vec2 at) { return at.x > 20 ? TERRAIN_OBSTACLE : TERRAIN_FREE; });
  const auto vote = [&](const Conditions& conditions) {
    return ObstacleVoter(Hmmwv()).Vote(map, PoseAt(0, 0, 0, 0, 2), conditions);
  };
  const double speed = vote({.grip_m_s2 = 1}).forward().speed_limits_m_s(kStraight);
  EXPECT_LT(speed * 0.4 + speed * speed / 2, 16.1);
  EXPECT_LT(vote({.grip_m_s2 = 1}).forward().speed_limits_m_s(0), std::sqrt(1 / 0.125));
  EXPECT_EQ(vote({.ride_speed = 3}).forward().speed_limits_m_s(kStraight), 3);
  EXPECT_THAT(vote({.ride_speed = 3}).reason(), testing::HasSubstr("rough"));
  EXPECT_THAT(vote({.ride_speed = 3, .sight_speed = 2}).reason(), testing::HasSubstr("too late"));
}

TEST(ObstacleVoter, Navlab2StopsWellShortOfWaterOnAnArcThatItDrivesDespiteTheVeto) {
  const auto limit = [](double shore) {
    const auto water = [=](Vec2 at) { return at.x > shore; };
    return VotesWith(TERRAIN_HOLE, water, 0, Navlab2()).forward().speed_limits_m_s(kStraight);
  };
  EXPECT_EQ(limit(5.2), 0);  // The bumper is at 3.9.
  EXPECT_GT(limit(8), 0.5);
}

TEST(ObstacleVoter, Navlab2VetoesAnArcThatMeetsAnObstacleAndTrustsUnseenGround) {
  const auto ahead = [](Vec2 at) { return at.x > 13; };
  EXPECT_EQ(VotesWith(TERRAIN_OBSTACLE, ahead, 2, Navlab2()).forward().votes(kStraight), kVeto);
  EXPECT_EQ(VotesWith(TERRAIN_UNSEEN, ahead, 2, Navlab2()).forward().votes(kStraight), 1);
}

TEST(ObstacleVoter, ATurnOnTheSpotStopsShortOfWhatTheCornersSweep) {
  const Config config = Hmmwv({"vehicle={steering: skid, max_turn_rate_rad_s: 1}"});
  for (const Terrain terrain : {TERRAIN_OBSTACLE, TERRAIN_UNSEEN}) {
    const auto beside_the_nose = [](Vec2 at) { return Distance(at, {3, 2.2}) < 0.3; };
    const ArcVotes turns = VotesWith(terrain, beside_the_nose, 0, config).turn();
    EXPECT_GT(turns.speed_limits_m_s(0), 0.95);
    EXPECT_LT(turns.speed_limits_m_s(1), 0.5);
    EXPECT_THAT(VotesWith(terrain, beside_the_nose, 1, config).turn().votes(),
                testing::Each(kVeto));
  }
}

}  // namespace
}  // namespace screeway
