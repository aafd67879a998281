// What every actuator promises, in closed loop with its simulated far end.
#include <random>

#include "tests/vehicle_io/actuation/rig_fixture.h"

namespace screeway {
namespace {

using ::testing::HasSubstr;

constexpr Movement kCruise{6, 0.05};
// The distance to stop from 6 m/s at the vehicle's braking, begun 0.2 s late.
constexpr double kStoppingDistance = 6 * 6 / (2 * 3.5) + 6 * 0.2;

class AnyActuator : public ::testing::TestWithParam<const char*>, public Rig {
 protected:
  AnyActuator() : Rig(Wiring(GetParam())) {}

  void ExpectToStayPutUntilEngaged(Control control) {
    Pass(10, kCruise);
    EXPECT_EQ(report.control, control) << report.reason;
    EXPECT_TRUE(report.connected) << report.trouble;
    EXPECT_FALSE(report.stopping);
    EXPECT_EQ(body.speed_m_s, 0);
    SetOff(kCruise);
    EXPECT_EQ(report.reason, "");
  }
};

TEST_P(AnyActuator, DoesNotMoveUntilEngaged) {
  ExpectToStayPutUntilEngaged(Control::kReleased);
  for (const MessageRate& rate : actuator->Rates(now_s)) {
    EXPECT_GT(rate.rate_hz, 2 * rate.needed_hz) << rate.name;
  }
}

TEST_P(AnyActuator, DrivesAndMeasuresForwardAndInReverse) {
  ASSERT_TRUE(Engage()) << report.reason;
  for (const Movement wanted : {Movement{5, 0.1}, {-2, 0.1}, {-1, -0.12}, {0.5, -0.03}}) {
    Pass(10, wanted);
    EXPECT_EQ(report.control, Control::kEngaged) << report.reason;
    EXPECT_NEAR(body.speed_m_s, wanted.speed_m_s, 0.02);
    EXPECT_NEAR(body.curvature_per_m, wanted.curvature_per_m, 0.002);
    EXPECT_NEAR(report.odometry.speed_m_s.value_or(99), body.speed_m_s, 0.02);
    EXPECT_NEAR(report.odometry.curvature_per_m.value_or(99), body.curvature_per_m, 0.002);
  }
}

TEST_P(AnyActuator, KeepsToTheVehiclesLimits) {
  ASSERT_TRUE(Engage());
  Pass(12, Movement{-1e9, 1e9});
  EXPECT_NEAR(body.speed_m_s, -vehicle.max_reverse_speed_m_s(), 0.02);
  EXPECT_NEAR(body.curvature_per_m, vehicle.max_curvature_per_m(), 0.001);
  Pass(2, Movement{-1, std::nan("")});
  EXPECT_EQ(body.speed_m_s, 0);
}

TEST_P(AnyActuator, StopsAlongItsArcAndStaysEngaged) {
  SetOff(kCruise);
  actuator->Stop(now_s);
  for (int k = 0; k < 50; ++k) {
    Pass(0.1);
    EXPECT_NEAR(body.curvature_per_m, kCruise.curvature_per_m, body.speed_m_s > 1 ? 0.003 : 0.02);
  }
  EXPECT_EQ(body.speed_m_s, 0);
  EXPECT_LT(distance_m, kStoppingDistance);
  EXPECT_EQ(report.control, Control::kEngaged);
}

TEST_P(AnyActuator, StopsWhenDriveIsNotRepeated) {
  SetOff(kCruise);
  Pass(5);
  EXPECT_LT(distance_m, kStoppingDistance + 0.25 * kCruise.speed_m_s);
}

TEST_P(AnyActuator, KnowsWhereItsWheelsAreAtRestAndAsItSetsOff) {
  ASSERT_TRUE(Engage());
  Pass(3, Movement{0, 0.1});
  const bool steers = config.has_mavlink() || actuator->Traits().steering_shows_at_rest;
  EXPECT_NEAR(body.curvature_per_m, steers ? 0.1 : 0, 0.001);
  for (int k = 0; k < 30; ++k) {
    EXPECT_NEAR(report.assumed_curvature_per_m, body.curvature_per_m, 0.015);
    Pass(0.1, Movement{1, 0.1});
  }
}

TEST_P(AnyActuator, BrakesToRestBeforeItLetsGo) {
  SetOff(kCruise);
  actuator->Release(now_s);
  Pass(1, kCruise);
  EXPECT_TRUE(report.stopping);
  Pass(2, kCruise);
  EXPECT_LT(distance_m, kStoppingDistance);
  EXPECT_FALSE(report.stopping);
  ExpectToStayPutUntilEngaged(Control::kReleased);
}

TEST_P(AnyActuator, EngagesAgainAtAnyMomentOfLettingGo) {
  for (int steps = 0; steps < 70; ++steps) {
    ASSERT_TRUE(Engage()) << steps << report.reason;
    Pass(2, Movement{1, 0});
    ASSERT_GT(body.speed_m_s, 0.5) << steps << report.reason;
    actuator->Release(now_s);
    Pass(0.02 * steps);
  }
}

TEST_P(AnyActuator, HandsOverToADriverAtOnceAndForGood) {
  SetOff(kCruise);
  device->Override(Movement{2, -0.02});
  Pass(0.12, kCruise);
  EXPECT_EQ(report.control, Control::kHandedOver);
  EXPECT_THAT(report.reason, ::testing::AnyOf(HasSubstr("MANUAL"), HasSubstr("driver took over")));
  actuator->Release(now_s);
  Pass(5, kCruise);
  EXPECT_NEAR(report.odometry.speed_m_s.value_or(0), 2, 0.02);
  EXPECT_NEAR(report.assumed_curvature_per_m, -0.02, 0.001);
  EXPECT_EQ(report.control, Control::kHandedOver);

  EXPECT_FALSE(Engage());
  EXPECT_EQ(body.speed_m_s, 2);
  device->Override(std::nullopt);
  ExpectToStayPutUntilEngaged(Control::kFailed);
}

TEST_P(AnyActuator, StopsWhenFeedbackCeases) {
  SetOff(kCruise);
  cable.in.Cut();
  Pass(6, kCruise);
  EXPECT_FALSE(report.connected);
  EXPECT_FALSE(report.odometry.speed_m_s);
  EXPECT_TRUE(report.stopping);
  EXPECT_LT(distance_m,
            kStoppingDistance + actuator->Traits().feedback_timeout_s * kCruise.speed_m_s);
  cable.in.meddle = {};
  ExpectToStayPutUntilEngaged(Control::kFailed);
}

TEST_P(AnyActuator, StopsWhenUnpluggedAndReconnects) {
  SetOff(kCruise);
  cable.unplugged = true;
  Pass(0.02, kCruise);
  EXPECT_EQ(report.reason, "the cable was unplugged");
  Pass(6, kCruise);
  EXPECT_EQ(body.speed_m_s, 0);
  cable.unplugged = false;
  ++cable.openings;
  ExpectToStayPutUntilEngaged(Control::kFailed);
}

TEST_P(AnyActuator, StaysStoppedWhenTheDeviceRestarts) {
  SetOff(kCruise);
  RestartDevice();
  Pass(2, kCruise);
  EXPECT_NE(report.control, Control::kEngaged);
  ExpectToStayPutUntilEngaged(report.control);
}

TEST_P(AnyActuator, RollsOnAsLongAsItSaysWhenTheComputerDies) {
  SetOff(kCruise);
  computer_alive = false;
  Pass(10);
  EXPECT_NEAR(distance_m,
              kStoppingDistance + actuator->Traits().holds_command_s * kCruise.speed_m_s, 0.7);
}

TEST_P(AnyActuator, GivesUpAHandshakeWithAnAbsentDevice) {
  cable.in.Cut();
  EXPECT_FALSE(Engage());
  EXPECT_THAT(report.reason, HasSubstr("on the cable"));
  cable.in.meddle = {};
  ExpectToStayPutUntilEngaged(Control::kFailed);
}

TEST_P(AnyActuator, OnlyListensWhenToldTo) {
  Rig rig(config, true);
  rig.Pass(6);
  EXPECT_TRUE(rig.report.connected) << rig.report.trouble;
  rig.cable.out.log.clear();
  EXPECT_FALSE(rig.Engage());
  rig.actuator->Release(rig.now_s);
  rig.Pass(1, kCruise);
  EXPECT_LE(rig.cable.out.log.size(), config.has_mavlink() ? 2 * 21 : 0);  // Heartbeats.
  EXPECT_EQ(rig.distance_m, 0);
}

TEST_P(AnyActuator, DrivesThroughNoiseBetweenMessages) {
  std::mt19937 dice(1);
  cable.in.meddle = [&](const std::string& bytes) {
    std::string noise(dice() % 10 == 0 ? dice() % 40 : 0, '\0');
    for (char& byte : noise) byte = static_cast<char>(dice());
    return noise + bytes;
  };
  SetOff(kCruise);
}

INSTANTIATE_TEST_SUITE_P(Wirings, AnyActuator,
                         ::testing::Values("mavlink", "example.yaml", "example-pedals.yaml"));

TEST(OpenActuator, NamesTheKeyThatIsWrong) {
  const auto refusal = [](const ActuationConfig& config) {
    return Refusal([&] { OpenActuator(config, Hmmwv().vehicle()); });
  };
  EXPECT_THAT(refusal({}), HasSubstr("either mavlink, can or ros2"));
  EXPECT_THAT(refusal(Wiring("example.yaml", {"mavlink.rate_hz=10"})),
              HasSubstr("only one of them"));
  EXPECT_EQ(refusal(Wiring("mavlink")), "actuation.mavlink.address is missing");
  EXPECT_THAT(refusal(Wiring("mavlink", {"mavlink.address=COM3"})),
              HasSubstr("actuation.mavlink.address: 'COM3'"));
  EXPECT_THAT(refusal(Wiring("example.yaml", {"can.address=can0"})), HasSubstr("socketcan:can0"));
}

}  // namespace
}  // namespace screeway
