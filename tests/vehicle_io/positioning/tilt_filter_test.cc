#include "vehicle_io/positioning/tilt_filter.h"

#include "common/geometry.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

TEST(TiltFilter, FindsTheSlopeOfAStandingVehicleAndItsGyrosBias) {
  TiltFilter filter;
  // The nose is 10 degrees up.
  const Eigen::Vector3d felt(std::sin(Radians(10)), 0, std::cos(Radians(10)));
  for (int step = 0; step < 400; ++step) {
    EXPECT_EQ(filter.Report().has_value(), step > 101) << step;
    filter.Add(step * 0.00499, {0.01, -0.01, 0.01}, felt, 0);
  }
  EXPECT_NEAR(Degrees(*filter.Report()->pitch_rad), -10, 0.05);
  EXPECT_NEAR(*filter.Report()->roll_rad, 0, 1e-3);
  EXPECT_NEAR(*filter.Report()->yaw_rate_rad_s, 0, 1e-4);
}

TEST(TiltFilter, TakesNeitherSpeedingUpNorCorneringForTilt) {
  TiltFilter filter;
  double speed = 0;
  for (int step = 0; step < 4000; ++step) {
    const double acceleration = step > 200 && step < 1000 ? 1.5 : 0;
    speed += acceleration * 0.005;
    const double turn_rate = 0.08 * speed;
    filter.Add(step * 0.005, {0, 0, turn_rate}, {acceleration / 9.81, speed * turn_rate / 9.81, 1},
               speed);
    if (step < 200) continue;
    ASSERT_LT(std::hypot(*filter.Report()->pitch_rad, *filter.Report()->roll_rad), Radians(1));
  }
}

}  // namespace
}  // namespace screeway
