#include "perception/localization/local_map.h"

#include "common/vehicle/angles.h"
#include "common/vehicle/pose_history.h"

namespace screeway {
namespace {

constexpr double kMappingPeriodSeconds = 0.25;
constexpr double kMappingEveryVoxels = 0.3;
// A scan that is this many standard deviations from the odometry shows slip, or something that
// moves.
constexpr double kSlipDeviations = 4;
constexpr double kHeightDeviationMetres = 0.05;
constexpr double kTiltDeviationRad = Radians(0.3);
// Each sweep keeps this share of the tilt offsets, which draws the map back to the odometry's
// level.
constexpr double kTiltKept = 0.98;

// The Mahalanobis distance between a match and its guess, in the directions that the scan measures.
double SurpriseOf(const Eigen::Matrix3d& information, const Eigen::Vector3d& evidence,
                  const Eigen::Matrix3d& covariance) {
  const Eigen::Matrix3d spread =
      information + information * covariance * information + 1e-6 * Eigen::Matrix3d::Identity();
  return std::sqrt(std::max(evidence.dot(spread.inverse() * evidence), 0.0));
}

}  // namespace

LocalMap::LocalMap(const Config& config)
    : surfels_(VoxelSizeOf(config), MatchingRangeOf(config), SurfelMap::Kind::kStrict) {}

void LocalMap::Reset() {
  Clear();
  z_m_ = pitch_offset_ = roll_offset_ = 0;
}

std::optional<LocalMap::Correction> LocalMap::Register(const ScanPoints& points,
                                                       const Pose& odometry,
                                                       GuardedFilter& filter) {
  matcher_.Load(points, voxel_size_m());
  Guess guess{VehicleAt(filter->local(), odometry), filter->local_covariance(),
              kHeightDeviationMetres, kTiltDeviationRad, true};
  Match match = matcher_.Register(surfels_, guess);
  const bool surprises =
      SurpriseOf(match.information, match.evidence, guess.covariance) > kSlipDeviations;
  // A few surfaces that contradict the wheels are more likely something that moves.
  if (!match.vehicle.matrix().allFinite() || (surprises && !match.Holds())) return std::nullopt;
  if (surprises) {
    const Eigen::Vector3d slip =
        (match.information + Eigen::Matrix3d::Identity()).inverse() * match.evidence;
    filter.Apply(
        [&](PoseFilter& each) { each.AllowSlip(slip.head<2>().norm(), std::abs(slip.z())); });
    guess.covariance = filter->local_covariance();
    match = matcher_.Register(surfels_, guess);
  }
  const Pose2 before = filter->local();
  filter.AddLocal(match.information, match.evidence);

  const double lift_m = match.vehicle.translation().z() - z_m_;
  z_m_ += lift_m;
  const Angles angles = AnglesOf(match.vehicle.linear());
  pitch_offset_ = kTiltKept * (angles.pitch - odometry.pitch_rad());
  roll_offset_ = kTiltKept * WrapAngle(angles.roll - odometry.roll_rad());
  return Correction{MotionBetween(before, filter->local()), lift_m, match.Holds()};
}

void LocalMap::AddIfDue(const std::string& lidar, const ScanPoints& points, const Pose2& local,
                        const Pose& odometry, double driven_m) {
  Addition& last = last_additions_[lidar];
  if (std::abs(odometry.time_s() - last.time_s) >= kMappingPeriodSeconds &&
      driven_m - last.driven_m > kMappingEveryVoxels * voxel_size_m()) {
    last = {odometry.time_s(), driven_m};
    surfels_.Add(points, VehicleAt(local, odometry), odometry.time_s());
  }
}

Eigen::Isometry3d LocalMap::VehicleAt(const Pose2& local, const Pose& odometry) const {
  Pose pose;
  pose.set_x_m(local.position.x);
  pose.set_y_m(local.position.y);
  pose.set_z_m(z_m_);
  pose.set_heading_rad(local.heading);
  pose.set_pitch_rad(odometry.pitch_rad() + pitch_offset_);
  pose.set_roll_rad(odometry.roll_rad() + roll_offset_);
  return TransformOf(pose);
}

}  // namespace screeway
