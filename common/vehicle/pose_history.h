#pragma once

#include <Eigen/Geometry>
#include <deque>

namespace screeway {

class Pose;
class RangefinderConfig;

// From the vehicle's frame to the world's.
Eigen::Isometry3d TransformOf(const Pose& pose);
// From the rangefinder's frame to the vehicle's.
Eigen::Isometry3d MountOf(const RangefinderConfig& rangefinder);

// The last few seconds of the vehicle's motion, so that each point is placed by its own time.
class PoseHistory {
 public:
  void Add(const Pose& pose);

  // Whether poses came without a break through that time.
  bool Covers(double from_s, double to_s) const;

  // From the vehicle's frame to the world's. A pose must have been added. Outside the history, the
  // first or the last pose is used.
  Eigen::Isometry3d At(double time_s) const;

 private:
  struct Sample {
    double time_s;
    Eigen::Vector3d position;
    Eigen::Quaterniond attitude;
  };

  std::deque<Sample> samples_;
};

}  // namespace screeway
