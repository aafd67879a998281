// What counts as fresh evidence for perception's votes.
#include "common/conversions.h"
#include "tests/perception/lookout.h"

namespace screeway {
namespace {

// Perception at rest on level ground, with a test between it and the simulator.
struct Evidence : testing::Test {
  // `alter` may change the readings of each tenth of a second before perception gets them.
  void Run(int scans, const std::function<void(Readings&)>& alter) {
    for (; scans > 0; --scans) {
      loop.RunFor(0.1);
      Readings readings = simulator->Read(loop.Now());
      alter(readings);
      for (const Pose& pose : readings.poses) loop.Publish(topics::kPose, pose);
      for (const Scan& scan : readings.scans) loop.Publish(topics::kScan, scan);
      loop.Publish(topics::kRememberedTracks, Tracks());
      loop.RunFor(0);
    }
  }

  Scratch scratch;
  Config config = Hmmwv({"obstacle_voter.unseen_is_free=true"});
  std::unique_ptr<Simulator> simulator =
      MakeSimulator(config, {scratch.Write("w.yaml", "start: {x: 0, y: 0}"), 1, {}});
  SimulatedLoop loop;
  PerceptionNode node{loop, config};
  std::shared_ptr<std::vector<Votes>> votes = Collect(loop, topics::kVotes);
};

TEST_F(Evidence, TheVehicleDoesNotDriveTowardsASectorThatHasGoneDark) {
  const auto straight_on = [&](bool reverse) {
    return (reverse ? votes->back().reverse() : votes->back().forward()).speed_limits_m_s(25);
  };
  for (const float dark : {0.0F, NAN}) {
    Run(4, [](Readings&) {});
    EXPECT_GT(straight_on(false), 5);
    Run(3, [&](Readings& readings) {
      Scan& scan = readings.scans.at(0);
      for (int pixel = 0; pixel < scan.ranges_m_size(); ++pixel) {
        const bool kept = pixel / 64 == 256 && pixel % 64 < 3;
        if (std::abs(scan.azimuths_rad(pixel / 64)) < 0.4 && !kept) scan.set_ranges_m(pixel, dark);
      }
    });
    EXPECT_EQ(straight_on(false), 0);
    EXPECT_GT(straight_on(true), 2);
    EXPECT_THAT(votes->back().reason(), testing::HasSubstr("measures nothing"));
  }
}

TEST_F(Evidence, AScanWaitsForItsPosesAndIsCountedIfTheyNeverCome) {
  std::vector<Pose> late;
  Run(10, [&](Readings& readings) { late.swap(readings.poses); });
  ASSERT_FALSE(votes->empty());
  EXPECT_NEAR(votes->back().expiry_s(), 0.9 + 0.3, 0.03) << "to within a pose";
  EXPECT_EQ(loop.dropped(), 0);
  Run(5, [](Readings& readings) { readings.poses.clear(); });
  Run(1, [](Readings&) {});
  EXPECT_EQ(loop.dropped(), 6);
}

}  // namespace
}  // namespace screeway
