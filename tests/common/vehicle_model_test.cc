#include "common/vehicle/vehicle_model.h"

#include "tests/support/test_support.h"

namespace screeway {
namespace {

TEST(VehicleModel, AdvancesWithinItsLimitsAndStopsBeforeItReverses) {
  const VehicleModel model(Hmmwv().vehicle());
  const MovingPose faster = model.Advance({{}, {2, 0}}, {8, 0.125}, 1);
  EXPECT_DOUBLE_EQ(faster.motion.speed, 3.5);
  EXPECT_DOUBLE_EQ(faster.motion.curvature, 0.1);
  EXPECT_NEAR(faster.pose.heading, 2.75 * 0.05, 1e-9);
  EXPECT_EQ(model.Advance({{}, {2, 0}}, {-3, 0}, 1).motion.speed, 0);
  EXPECT_EQ(model.WithinLimits({-9, 1}).speed, -3);
}

TEST(VehicleModel, ItsStoppingDistanceIsThatOfItsMotion) {
  for (const double grip : {kInfinity, 2.0}) {
    const VehicleModel model = VehicleModel(Hmmwv().vehicle()).WithGrip(grip);
    MovingPose state = model.Advance({{}, {7, 0}}, {7, 0}, model.lag_s());
    while (state.motion.speed > 0) state = model.Advance(state, {}, 0.001);
    EXPECT_NEAR(state.pose.position.x, model.Stop(1, 0).DistanceFrom(7), 0.01);
    EXPECT_NEAR(state.pose.position.x, 0.7 + 49 / (2 * std::min(grip, 3.5)), 0.01);
  }
}

TEST(VehicleModel, ARolloutTurnsLaterTheFasterItGoes) {
  const VehicleModel model(Hmmwv().vehicle());
  const auto heading_after_8_m = [&](double speed, double gear) {
    Rollout rollout(model, {speed, 0}, 0.125, gear, model.Stop(1, 0.3));
    while (rollout.travelled() < 7.95) rollout.Extend(0.1);
    return rollout.pose().heading;
  };
  EXPECT_NEAR(heading_after_8_m(0, 1), 1, 0.02);
  EXPECT_NEAR(heading_after_8_m(0, -1), -1, 0.02);
  EXPECT_LT(heading_after_8_m(7, 1), 0.5);
}

TEST(VehicleModel, SkidSteeringTurnsOnTheSpotWithinItsTurnRateAndACarDoesNot) {
  const VehicleModel skid(Skid().vehicle());
  MovingPose state;
  for (int step = 0; step < 200; ++step)
    state = skid.Advance(state, skid.WithinLimits({0, 0, 9}), 0.01);
  EXPECT_EQ(Norm(state.pose.position), 0);
  EXPECT_NEAR(state.pose.heading, 1.2 * (2 - 0.2), 1e-6);
  EXPECT_DOUBLE_EQ(skid.SpeedOn(1.5), 0.8);
  EXPECT_DOUBLE_EQ(skid.WithinLimits({1, 1, 1}).turn_rate(), 1.2);
  EXPECT_EQ(VehicleModel(Hmmwv().vehicle()).WithinLimits({0, 0, 1}).spin, 0);
}

}  // namespace
}  // namespace screeway
