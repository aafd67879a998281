#pragma once

#include <map>
#include <optional>
#include <string>

#include "perception/localization/guarded_filter.h"
#include "perception/localization/scan_matcher.h"

namespace screeway {

// The surfaces of the recent scans, on which each new scan is registered. The filter's local pose
// is the vehicle's x, y and heading in this map; the height and the tilt are kept here.
class LocalMap {
 public:
  // What a scan has changed of the vehicle's pose in the map.
  struct Correction {
    Pose2 motion;  // In the vehicle's frame.
    double lift_m;
    bool holds;  // See Match::Holds.
  };

  explicit LocalMap(const Config& config);

  // Forgets the surfaces.
  void Clear() { surfels_.Clear(); }
  // Forgets the vehicle's height and tilt too.
  void Reset();

  // Follows one step of the odometry.
  void Advance(double run_m, double rise_m) { z_m_ += rise_m - pitch_offset_ * run_m; }
  // Registers the points, which are in the vehicle's frame at the odometry's time, and updates the
  // filter. Returns nothing if the match is rejected.
  std::optional<Correction> Register(const ScanPoints& points, const Pose& odometry,
                                     GuardedFilter& filter);
  // Adds the points, unless their lidar added some too short a time or distance ago.
  void AddIfDue(const std::string& lidar, const ScanPoints& points, const Pose2& local,
                const Pose& odometry, double driven_m);

  double z_m() const { return z_m_; }
  double voxel_size_m() const { return surfels_.voxel_size_m(); }
  std::size_t size() const { return surfels_.size(); }

 private:
  struct Addition {
    double time_s = -kInfinity;
    double driven_m = -kInfinity;
  };

  Eigen::Isometry3d VehicleAt(const Pose2& local, const Pose& odometry) const;

  SurfelMap surfels_;
  ScanMatcher matcher_;
  std::map<std::string, Addition> last_additions_;  // By Scan.sensor.
  double z_m_ = 0;
  // The vehicle's tilt in the map, less the odometry's.
  double pitch_offset_ = 0;
  double roll_offset_ = 0;
};

}  // namespace screeway
