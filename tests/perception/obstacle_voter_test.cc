#include "perception/obstacle_voter.h"

#include "tests/support/test_support.h"

namespace screeway {
namespace {

constexpr int kStraight = 25;

// A map of the 60 m around the origin, with each cell as `finding_at` its centre says.
TerrainMap MapOf(const Config& config, const std::function<Finding(Vec2)>& finding_at) {
  TerrainMap map(config);
  std::vector<Verdict> verdicts;
  CellBox::Around({0, 0}, 75).ForEach([&](Cell cell) {
    const Finding finding = finding_at(map.lattice().Centre(cell));
    if (finding != Finding::kNothing) verdicts.push_back({cell, finding, 5, Vec3::Zero()});
  });
  Scan scan;
  for (const float angle : {-0.1F, 0.1F}) {
    scan.add_elevations_rad(angle);
    scan.add_azimuths_rad(angle);
    scan.add_row_offsets_s(0);
  }
  scan.mutable_ranges_m()->Resize(4, kNoMeasurement);
  PoseHistory motion;
  motion.Add(Pose());
  Sweep sweep(config);
  sweep.Load(scan, motion);
  for (int sweeps = 0; sweeps < 2; ++sweeps) map.Add(verdicts, sweep);
  return map;
}

Votes VotesWith(Finding finding, const std::function<bool(Vec2)>& where, double speed,
                const Config& config = Hmmwv()) {
  const TerrainMap map =
      MapOf(config, [&](Vec2 at) { return where(at) ? finding : Finding::kFree; });
  return ObstacleVoter(config).Vote(map, PoseAt(0, 0, 0, 0, speed));
}

TEST(ObstacleVoter, OpenGroundGetsFullMarksAndFullSpeed) {
  const Votes votes = VotesWith(
      Finding::kSolid, [](Vec2) { return false; }, 7);
  EXPECT_THAT(votes.forward().votes(), testing::Each(1));
  EXPECT_THAT(votes.forward().speed_limits_m_s(), testing::Each(7.5));
  EXPECT_THAT(votes.reverse().votes(), testing::Each(kVeto));
}

TEST(ObstacleVoter, TheSpeedStopsShortOfHazardsAndOfUnseenGround) {
  for (const Finding finding : {Finding::kSolid, Finding::kHole, Finding::kNothing}) {
    const double speed = VotesWith(
                             finding, [](Vec2 at) { return at.x > 10; }, 3)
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
      Finding::kNothing, [](Vec2 at) { return at.x > 4; }, 0);
  EXPECT_THAT(votes.forward().speed_limits_m_s(), testing::Each(0));
}

TEST(ObstacleVoter, AWildSpeedVetoesEveryArcEvenWhereUnseenGroundIsTrusted) {
  const Votes votes = VotesWith(
      Finding::kSolid, [](Vec2) { return false; }, 100, Navlab2());
  EXPECT_THAT(votes.forward().votes(), testing::Each(kVeto));
}

TEST(ObstacleVoter, CountsTheTimeThatTheSteeringTakes) {
  const auto post = [](Vec2 at) { return Distance(at, {10.2, 0.2}) < 0.1; };
  // At full lock the body would miss the post, but at 7 m/s the wheels are not there in time.
  EXPECT_EQ(VotesWith(Finding::kSolid, post, 7).forward().votes(50), kVeto);
  EXPECT_GT(VotesWith(Finding::kSolid, post, 0).forward().speed_limits_m_s(0), 5);
}

TEST(ObstacleVoter, AWallAtTheBumperLeavesOnlyReverse) {
  const Votes votes = VotesWith(
      Finding::kSolid, [](Vec2 at) { return at.x > 4; }, 0);
  EXPECT_THAT(votes.forward().votes(), testing::Each(kVeto));
  EXPECT_GE(votes.reverse().speed_limits_m_s(kStraight), 3);
}

TEST(ObstacleVoter, ClutterLowersTheVoteAndTheSpeed) {
  const auto lane = [](double half) {
    return VotesWith(
               Finding::kSolid, [=](Vec2 at) { return std::abs(at.y) > half; }, 3)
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
      ObstacleVoter(Hmmwv()).Vote(MapOf(Hmmwv(), [](Vec2) { return Finding::kFree; }), pose);
  EXPECT_NEAR(votes.forward().speed_limits_m_s(kStraight), 3.75, 1e-3);
}

TEST(ObstacleVoter, Navlab2VetoesAnArcThatMeetsAnObstacleAndTrustsUnseenGround) {
  const auto ahead = [](Vec2 at) { return at.x > 13; };
  EXPECT_EQ(VotesWith(Finding::kSolid, ahead, 2, Navlab2()).forward().votes(kStraight), kVeto);
  EXPECT_EQ(VotesWith(Finding::kNothing, ahead, 2, Navlab2()).forward().votes(kStraight), 1);
}

}  // namespace
}  // namespace screeway
