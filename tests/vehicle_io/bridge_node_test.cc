#include "vehicle_io/bridge_node.h"

#include "common/conversions.h"
#include "common/simulated_loop.h"
#include "tests/support/test_support.h"
#include "vehicle_io/hardware/bridge_memory.h"
#include "vehicle_io/lidar/udp_inbox.h"
#include "vehicle_io/sim/simulator.h"

namespace screeway {
namespace {

using testing::HasSubstr;

struct BridgeRig {
  explicit BridgeRig(const std::vector<std::string>& faults)
      : bridge(loop, config,
               MakeSimulator(config, {scratch.Write("w.yaml", "start: {x: 0, y: 0}"), 3, faults})) {
  }

  void Send(double life_s, std::uint64_t arming = 0) {
    SetPoint set_point;
    set_point.set_speed_m_s(5);
    set_point.set_expiry_s(loop.Now() + life_s);
    set_point.set_arming(arming);
    loop.Publish(topics::kSetPoint, set_point);
  }

  double SpeedAfter(int tenths, std::uint64_t arming) {
    for (; tenths > 0; --tenths) {
      Send(0.2, arming);
      loop.RunFor(0.1);
    }
    return poses->back().speed_m_s();
  }

  std::string Trouble() const {
    std::string all = poses->back().localization().fault();
    for (const DeviceState& device : states->back().devices()) all += device.trouble();
    return all;
  }

  Scratch scratch;
  SimulatedLoop loop;
  Config config = Hmmwv({"rangefinder.columns=32"});
  BridgeNode bridge;
  std::shared_ptr<std::vector<Pose>> poses = Collect(loop, topics::kPose);
  std::shared_ptr<std::vector<VehicleState>> states = Collect(loop, topics::kVehicle);
};

TEST(Bridge, BrakesWhenItsSetPointExpires) {
  BridgeRig rig({});
  rig.Send(1);
  rig.loop.RunFor(1.1);
  EXPECT_NEAR(rig.poses->back().speed_m_s(), 1.5, 1e-3);
  rig.loop.RunFor(0.2);
  EXPECT_NEAR(rig.poses->back().speed_m_s(), 1.5 - 0.2 * 3.5, 1e-3);
}

TEST(Bridge, EndsAnArmingWhoseSetPointsCeasedForLong) {
  BridgeRig rig({});
  EXPECT_GT(rig.SpeedAfter(10, 7), 1);
  rig.loop.RunFor(0.4);
  EXPECT_GT(rig.SpeedAfter(10, 7), 1);
  rig.loop.RunFor(0.7);
  EXPECT_EQ(rig.SpeedAfter(10, 7), 0);
  EXPECT_EQ(rig.states->back().ended_arming(), 7);
  EXPECT_GT(rig.SpeedAfter(10, 8), 1);
}

TEST(Bridge, HoldsBackFrozenScansFromTheFirstAndSaysSo) {
  BridgeRig rig({"lidar-frozen@1.05+1"});
  const auto scans = Collect(rig.loop, topics::kScan);
  rig.loop.RunFor(1.05);
  EXPECT_EQ(rig.Trouble(), "") << "noise tells a live sensor, even at rest";
  rig.loop.RunFor(0.05);
  EXPECT_THAT(rig.Trouble(), HasSubstr("repeats"));
  rig.loop.RunFor(0.9);
  EXPECT_EQ(scans->size(), 10);
  rig.loop.RunFor(0.2);
  EXPECT_EQ(rig.Trouble(), "");
  EXPECT_EQ(scans->size(), 12);
}

TEST(Bridge, KeepsAJumpOutOfThePoseAndWorksItInByDriving) {
  BridgeRig rig({"pose-jump@2"});
  rig.SpeedAfter(21, 1);
  EXPECT_THAT(rig.Trouble(), HasSubstr("jumped 3.0 m"));
  EXPECT_NEAR(rig.poses->back().y_m(), 0, 0.2);
  rig.SpeedAfter(450, 1);
  EXPECT_EQ(rig.Trouble(), "");
  EXPECT_NEAR(rig.poses->back().y_m(), 3, 0.2);
  for (std::size_t k = 1; k < rig.poses->size(); ++k) {
    ASSERT_NEAR((*rig.poses)[k].y_m(), (*rig.poses)[k - 1].y_m(), 0.03);
  }
}

TEST(BridgeMemory, CarriesTheClockAndTheFrameOverARestart) {
  const Scratch scratch;
  BridgeMemory memory;
  memory.set_epoch_s(SteadyTime() - 50);
  memory.mutable_origin()->set_lat_deg(12);
  memory.set_altitude_m(340);
  BridgeMemoryFile(scratch.Path("memory")).Keep(memory);

  const BridgeMemoryFile restarted(scratch.Path("memory"));
  EXPECT_GE(restarted.ClockReading(), 50);
  Config config = Hmmwv();
  restarted.PinFrame(config);
  EXPECT_EQ(config.positioning().origin().lat(), 12);
  EXPECT_EQ(config.positioning().origin().altitude_m(), 340);
  config.mutable_positioning()->set_use_gnss(false);
  EXPECT_THAT(Refusal([&] { restarted.PinFrame(config); }), HasSubstr("position was lost"));
  EXPECT_THAT(Refusal([&] { BridgeMemoryFile(scratch.Write("other", "text")); }),
              HasSubstr("other"));
}

TEST(Bridge, TakesNoGapInThePosesForAJumpHoweverTheVehicleMoved) {
  for (const char* gap : {"pose-off@4+0.3", "pose-off@0.5+3", "pose-off@4+9"}) {
    BridgeRig rig({gap});
    rig.SpeedAfter(50, 1);
    rig.loop.RunFor(10);
    for (const Pose& pose : *rig.poses) ASSERT_EQ(pose.localization().fault(), "") << gap;
  }
}

}  // namespace
}  // namespace screeway
