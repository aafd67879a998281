#pragma once

#include <optional>
#include <vector>

#include "perception/localization/lidar_odometry.h"

namespace screeway {

// Measures the offset between a lidar's clock and the pose's, by finding the shift at which the
// motion that the scans show agrees with that of the poses.
class ClockOffsetMeter {
 public:
  static constexpr double kLargestOffsetSeconds = 3;

  explicit ClockOffsetMeter(const Config& config) : odometry_(config) {}

  void Add(const Pose& pose);
  // Ignores scans that are malformed, out of order, or not of the main lidar.
  void Add(const Scan& scan);
  std::size_t scans() const { return scanned_.size(); }

  // What must be added to the scans' times. Returns nothing unless the speed or the turn rate has
  // changed enough, in sight of something upright, to tell it within about 0.02 s.
  std::optional<double> Measure() const;

 private:
  struct Sample {
    double time_s;
    Pose2 pose;
    int stretch;  // The motion is known between samples that have the same number.
  };

  std::optional<Pose2> PoseAt(double time_s) const;
  // How badly the two motions agree at that offset, in m²; infinite if they overlap too little.
  double Misfit(double offset_s) const;

  LidarOdometry odometry_;
  std::vector<Sample> poses_;
  std::vector<Sample> scanned_;
};

}  // namespace screeway
