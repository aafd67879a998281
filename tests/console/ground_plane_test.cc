#include "console/sensors/ground_plane.h"

#include <random>

#include "common/vehicle/pose_history.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

// Level ground, and a wall with ten times as many points.
Cloud SeenFrom(const RangefinderConfig& mount, bool with_ground) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> across(-12, 12);
  std::normal_distribution<double> noise(0, 0.02);
  const Eigen::Isometry3d to_sensor = MountOf(mount).inverse();
  Cloud cloud;
  for (int k = 0; k < 22000; ++k) {
    const bool ground = with_ground && k % 11 == 0;
    const Eigen::Vector3d world(ground ? across(random) : 6, across(random),
                                ground ? noise(random) : 2 + across(random) / 6);
    const Eigen::Vector3d point = to_sensor * world;
    cloud.Add(point.x(), point.y(), point.z());
  }
  return cloud;
}

TEST(MeasureMount, FindsHeightAndTiltFromARoughGuess) {
  for (const char* truth : {"{z_m: 0.4, pitch_deg: 5, roll_deg: -3}",
                            "{z_m: 2.2, pitch_deg: 28, yaw_deg: 140}", "{z_m: 1, roll_deg: 176}"}) {
    const RangefinderConfig mount = Hmmwv({std::string("rangefinder=") + truth}).rangefinder();
    RangefinderConfig guess = mount;
    guess.set_z_m(3);
    guess.set_pitch_deg(mount.pitch_deg() - 6);
    guess.set_roll_deg(mount.roll_deg() + 3);
    const std::optional<RangefinderConfig> measured = MeasureMount(SeenFrom(mount, true), guess);
    ASSERT_TRUE(measured) << truth;
    EXPECT_NEAR(measured->z_m(), mount.z_m(), 0.02) << truth;
    EXPECT_NEAR(measured->pitch_deg(), mount.pitch_deg(), 0.1) << truth;
    EXPECT_NEAR(measured->roll_deg(), mount.roll_deg(), 0.1) << truth;
  }
}

TEST(MeasureMount, FindsNothingInAnEmptyCloud) {
  EXPECT_FALSE(MeasureMount({}, Hmmwv().rangefinder()));
}

TEST(MeasureMount, TakesNoWallForTheGround) {
  const RangefinderConfig mount = Hmmwv().rangefinder();
  EXPECT_FALSE(MeasureMount(SeenFrom(mount, false), mount));
}

}  // namespace
}  // namespace screeway
