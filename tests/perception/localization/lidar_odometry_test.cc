#include "perception/localization/lidar_odometry.h"

#include <fmt/core.h>

#include <fstream>

#include "common/vehicle/pose_history.h"
#include "perception/localization/clock_offset.h"
#include "tests/perception/localization/outing_fixture.h"
#include "tests/support/test_support.h"
#include "vehicle_io/clouds/cloud.h"
#include "vehicle_io/clouds/kitti_sequence.h"

namespace screeway {
namespace {

// The lidar's motion from the first cloud to the last.
Eigen::Isometry3d MotionOver(const std::vector<std::filesystem::path>& clouds) {
  const Config config = Hmmwv({"rangefinder.z_m=1.8"});
  LidarOdometry odometry(config);
  double time_s = 0;
  for (const std::filesystem::path& cloud : clouds)
    EXPECT_TRUE(odometry.Add(ScanOf(ReadCloud(cloud), time_s += 0.1))) << cloud;
  const Eigen::Isometry3d mount = MountOf(config.rangefinder());
  return mount.inverse() * odometry.At(time_s) * mount;
}

TEST(LidarOdometry, FollowsASimulatedDriveFromRestOrFromFullSpeed) {
  const Outing outing(Woodland(), {}, 16, 7.5);
  for (const double from_s : {0.0, 8.0}) {
    LidarOdometry odometry(outing.config);
    std::optional<Eigen::Isometry3d> start;
    PoseHistory truths;
    for (const auto& [truth, readings] : outing.ticks) {
      truths.Add(truth);
      if (truth.time_s() < from_s || readings.scans.empty()) continue;
      if (!start) start = truths.At(truth.time_s() - 0.05);
      odometry.Add(readings.scans[0]);
    }
    const Eigen::Vector3d end =
        (start.value_or(Eigen::Isometry3d::Identity()).inverse() * truths.At(16)).translation();
    EXPECT_LT((odometry.At(16).translation() - end).norm(), 0.006 * end.norm()) << from_s;
  }
}

TEST(LidarOdometry, SaysThatBareGroundDoesNotFixTheMotion) {
  const Outing outing(BareGround(), {}, 5);
  LidarOdometry odometry(outing.config);
  int fixed = 0;
  for (const auto& [truth, readings] : outing.ticks) {
    for (const Scan& scan : readings.scans) fixed += static_cast<int>(odometry.Add(scan));
  }
  EXPECT_EQ(fixed, 1) << "only the first sweep, which has no motion before it";
}

TEST(LidarOdometry, EndsAtKittisPublishedPose) {
  const std::filesystem::path folder = OutsideFile("clouds/semantickitti/00");
  if (!exists(folder)) GTEST_SKIP() << "no KITTI sweeps; SCREEWAY_DATA names their folder";
  const KittiSequence sequence = ReadKittiSequence(folder);
  std::vector<std::filesystem::path> clouds;
  clouds.reserve(sequence.sweeps.size());
  for (const KittiSweep& sweep : sequence.sweeps) clouds.push_back(sweep.file);
  const double miss_m =
      (MotionOver(clouds).translation() - sequence.sweeps.back().pose.translation()).norm();
  RecordProperty("miss_m", fmt::format("{:.3f}", miss_m));
  EXPECT_LT(miss_m, 0.1);
}

TEST(LidarOdometry, GivesSmallGicpsPublishedTransform) {
  const std::filesystem::path folder = OutsideFile("clouds/small_gicp");
  if (!exists(folder)) GTEST_SKIP() << "no small_gicp pair; SCREEWAY_DATA names its folder";
  Eigen::Isometry3d published;
  std::ifstream text(folder / "T_target_source.txt");
  for (int k = 0; k < 16; ++k) text >> published.matrix()(k / 4, k % 4);
  const Eigen::Isometry3d error =
      published.inverse() * MotionOver({folder / "target.ply", folder / "source.ply"});
  const double miss_deg = Degrees(Eigen::AngleAxisd(error.linear()).angle());
  RecordProperty("miss",
                 fmt::format("{:.3f} m, {:.2f} degrees", error.translation().norm(), miss_deg));
  EXPECT_LT(error.translation().norm(), 0.03);
  EXPECT_LT(miss_deg, 0.3);
}

std::optional<double> MeasureOffset(const Outing& outing, double early_s) {
  ClockOffsetMeter meter(outing.config);
  for (const auto& [truth, readings] : outing.ticks) {
    meter.Add(readings.poses.at(0));
    for (Scan scan : readings.scans) {
      scan.set_time_s(scan.time_s() - early_s);
      meter.Add(scan);
    }
  }
  return meter.Measure();
}

TEST(ClockOffsetMeter, FindsTheOffsetFromTheMotion) {
  const Outing outing(Woodland(), {"no-gnss"}, 10);
  for (const double early_s : {0.0, 0.06, -0.8, 2.0})
    EXPECT_NEAR(MeasureOffset(outing, early_s).value_or(kInfinity), early_s, 0.02);
}

TEST(ClockOffsetMeter, ClaimsNothingAtRestOrOnBareGround) {
  EXPECT_FALSE(MeasureOffset(Outing(Woodland(), {}, 6, 0), 0.3));
  EXPECT_FALSE(MeasureOffset(Outing(BareGround(), {}, 6), 0.3));
}

}  // namespace
}  // namespace screeway
