// The grip and the ride, as they are measured from the poses.
#include "common/conversions.h"
#include "perception/voting/grip_watch.h"
#include "perception/voting/ride_watch.h"
#include "proto/driving.pb.h"
#include "tests/support/test_support.h"
#include "vehicle_io/sim/simulator.h"

namespace screeway {
namespace {

// The grip that is measured when the simulated vehicle gets up to 5 m/s, and is then given `order`.
double GripAfter(const std::vector<std::string>& truth, SpeedAndArc order) {
  const Scratch scratch;
  const auto simulator = MakeSimulator(
      Hmmwv(truth), {scratch.Write("w.yaml", "start: {x: 0, y: 0}"), 1, {"lidar-off"}});
  GripWatch watch(Hmmwv());
  for (int tick = 1; tick < 450; ++tick) {
    const SpeedAndArc now = tick < 300 ? SpeedAndArc{5, 0} : order;
    SetPoint set_point;
    set_point.set_time_s(tick * 0.02);
    set_point.set_speed_m_s(now.speed);
    set_point.set_arming(1);
    watch.Add(set_point);
    simulator->Actuate(tick * 0.02, now);
    for (const Pose& pose : simulator->Read(tick * 0.02).poses) watch.Add(pose);
  }
  return watch.grip_m_s2();
}

TEST(GripWatch, FindsNothingWrongWithAVehicleThatDoesAsConfigured) {
  EXPECT_EQ(GripAfter({}, {0, 0}), kInfinity);
  EXPECT_EQ(GripAfter({}, {5, 0.125}), kInfinity);
}

TEST(GripWatch, MeasuresWeakBrakesAndASlide) {
  using testing::AllOf, testing::Gt, testing::Lt;
  EXPECT_THAT(GripAfter({"simulator.true_braking_m_s2=2"}, {0, 0}), AllOf(Gt(1.3), Lt(2)));
  EXPECT_THAT(GripAfter({"simulator.grip_m_s2=1.5"}, {5, 0.125}), AllOf(Gt(1), Lt(1.5)));
}

TEST(RideWatch, SlowsForBumpsAndNotForHills) {
  const auto limit = [](double wavelength_m, double pitch_deg) {
    RideWatch watch(Hmmwv());
    for (int tick = 0; tick < 400; ++tick) {
      Pose pose = PoseAt(tick * 0.02, tick * 0.14, 0, 0, 7);
      pose.set_pitch_rad(Radians(pitch_deg) * std::sin(2 * kPi * pose.x_m() / wavelength_m));
      watch.Add(pose);
    }
    return watch.SpeedLimit();
  };
  EXPECT_GT(limit(80, 12), 7.5);
  EXPECT_LT(limit(5, 3), 5);
  EXPECT_LT(limit(5, 5), limit(5, 3));
}

}  // namespace
}  // namespace screeway
