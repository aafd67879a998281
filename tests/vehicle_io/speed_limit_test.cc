#include "vehicle_io/hardware/speed_limit.h"

#include "common/config.h"
#include "common/geometry.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

// A lidar whose beams meet level ground at 5, 6, 7 and 9 m when it is level and 3 m up.
LidarOptics FourBeams() {
  LidarOptics optics;
  optics.rate_hz = 10;
  for (const double ring : {9, 5, 7, 6})
    optics.beams.push_back({.elevation_rad = -std::atan(3 / ring)});
  optics.beams.push_back({.elevation_rad = 0.1});
  return optics;
}

TEST(SpeedLimit, StopsWithinTheRingsThatLieCloseTogether) {
  const SpeedLimit limit = FindSpeedLimit(Hmmwv(), FourBeams(), nullptr);
  EXPECT_NEAR(limit.sight_m, 1.6 + 7 - 3.9 - 0.45, 1e-9);
  EXPECT_NEAR(limit.reaction_s, 0.3 + 0.1 + 0.1, 1e-9);
  const double speed = limit.top_speed_m_s;
  EXPECT_NEAR(0.5 * speed + speed * speed / (2 * 3.5), limit.sight_m, 1e-9);
  EXPECT_THAT(Refusal([&] { RefuseTooFast(limit); }),
              testing::HasSubstr("the top speed is 3.9 m/s"));
}

TEST(SpeedLimit, CountsTheTiltTowardTheFrontHoweverTheSensorIsTurned) {
  const auto sight = [](const std::string& mount) {
    return FindSpeedLimit(Hmmwv({"rangefinder=" + mount}), FourBeams(), nullptr).sight_m;
  };
  const double ring = 3 / std::tan(std::atan(3 / 9.0) + Radians(10));
  EXPECT_NEAR(sight("{pitch_deg: 10}"), 1.6 + ring - 3.9 - 0.45, 1e-9);
  EXPECT_NEAR(sight("{yaw_deg: 180, pitch_deg: -10}"), sight("{pitch_deg: 10}"), 1e-9);
  EXPECT_NEAR(sight("{yaw_deg: 90, roll_deg: 10}"), sight("{pitch_deg: 10}"), 1e-9);
  EXPECT_NEAR(sight("{roll_deg: 180}"), 0, 1e-9);
}

}  // namespace
}  // namespace screeway
