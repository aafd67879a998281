#pragma once

#include <optional>

#include "perception/localization/scan_matcher.h"
#include "proto/sensors.pb.h"

namespace screeway {

// The vehicle's motion from one lidar's scans alone, for data that has no odometry. In a direction
// that the scene does not constrain, the vehicle is taken to keep its velocity.
class LidarOdometry {
 public:
  explicit LidarOdometry(const Config& config);

  // The scan has passed CheckScan, and is later than the one before. Returns whether the scene
  // constrained the motion between the two.
  bool Add(const Scan& scan);

  // The vehicle's pose at a time near the last scan's. The origin is its pose in the middle of the
  // first scan.
  Eigen::Isometry3d At(double time_s) const;

 private:
  // From the vehicle's frame that much later to its frame now, at the last velocity.
  Eigen::Isometry3d MotionIn(double seconds) const;
  const ScanPoints& Deskew(const Scan& scan);
  Match Register(const Eigen::Isometry3d& vehicle, double deviation_m, double deviation_rad) const;
  Match Search(double seconds) const;
  void Adopt(const Eigen::Isometry3d& vehicle, double time_s);
  void Map(const ScanPoints& points);

  Deskewer deskewer_;
  SurfelMap fine_;
  SurfelMap coarse_;  // For a rough guess, and for lidars whose beams are far apart.
  ScanMatcher matcher_;
  std::optional<Scan> first_;     // Kept until there is a velocity to deskew it with.
  std::optional<double> time_s_;  // The middle of the last scan, where a wrong velocity errs least.
  Eigen::Isometry3d vehicle_ = Eigen::Isometry3d::Identity();
  Eigen::Isometry3d mapped_at_ = Eigen::Isometry3d::Identity();
  std::int64_t unmoved_sweeps_ = 0;
  Eigen::Vector3d velocity_ = Eigen::Vector3d::Zero();
  Eigen::Vector3d spin_ = Eigen::Vector3d::Zero();
};

}  // namespace screeway
