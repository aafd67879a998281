// Each way to drive a skid-steer base, in closed loop with its simulated far end.
#include "tests/vehicle_io/actuation/rig_fixture.h"

namespace screeway {
namespace {

class SkidBase : public ::testing::TestWithParam<const char*>, public Rig {
 protected:
  SkidBase() : Rig(Wiring(GetParam()), false, "skid") {}
};

TEST_P(SkidBase, DrivesArcsAndTurnsOnTheSpotWithinItsTurnRate) {
  ASSERT_TRUE(Engage()) << report.reason;
  for (const Movement wanted : {Movement{1.5, 0.5}, {-0.5, 1}, {0, 0, -0.8}, {0, 0, 9}}) {
    Pass(4, wanted);
    EXPECT_EQ(report.control, Control::kEngaged) << report.reason;
    EXPECT_NEAR(body.speed_m_s, wanted.speed_m_s, 0.02);
    EXPECT_NEAR(body.turn_rate_rad_s(), std::min(wanted.turn_rate_rad_s(), 1.2), 0.02);
    EXPECT_NEAR(report.odometry.turn_rate_rad_s.value_or(9), body.turn_rate_rad_s(), 0.02);
  }
}

TEST_P(SkidBase, StopsTurningWhenTheOrderIsNotRepeated) {
  ASSERT_TRUE(Engage()) << report.reason;
  Pass(2, Movement{0, 0, 1});
  Pass(0.5);
  EXPECT_EQ(body.turn_rate_rad_s(), 0);
}

INSTANTIATE_TEST_SUITE_P(, SkidBase,
                         ::testing::Values("mavlink", "example-turn-rate.yaml",
                                           "example-sides.yaml"));

TEST(SkidMapping, MustSuitTheKindOfSteering) {
  EXPECT_THAT(Refusal([] { Rig(Wiring("example-sides.yaml")); }),
              ::testing::HasSubstr("needs vehicle.steering: skid"));
  EXPECT_THAT(Refusal([] { Rig(Wiring("example.yaml"), false, "skid"); }),
              ::testing::HasSubstr("or sides must be given"));
}

}  // namespace
}  // namespace screeway
