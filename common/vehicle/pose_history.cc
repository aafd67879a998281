#include "common/vehicle/pose_history.h"

#include <algorithm>

#include "common/geometry.h"
#include "proto/config.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {
namespace {

constexpr double kKeptSeconds = 3;
constexpr double kLongestBreakSeconds = 0.25;
constexpr double kLongestHoldSeconds = 0.025;

Eigen::Quaterniond Attitude(double yaw, double pitch, double roll) {
  return Eigen::AngleAxisd(yaw, Eigen::Vector3d::UnitZ()) *
         Eigen::AngleAxisd(pitch, Eigen::Vector3d::UnitY()) *
         Eigen::AngleAxisd(roll, Eigen::Vector3d::UnitX());
}

}  // namespace

Eigen::Isometry3d TransformOf(const Pose& pose) {
  return Eigen::Translation3d(pose.x_m(), pose.y_m(), pose.z_m()) *
         Attitude(pose.heading_rad(), pose.pitch_rad(), pose.roll_rad());
}

Eigen::Isometry3d MountOf(const RangefinderConfig& rangefinder) {
  return Eigen::Translation3d(rangefinder.x_m(), rangefinder.y_m(), rangefinder.z_m()) *
         Attitude(Radians(rangefinder.yaw_deg()), Radians(rangefinder.pitch_deg()),
                  Radians(rangefinder.roll_deg()));
}

void PoseHistory::Add(const Pose& pose) {
  if (!samples_.empty()) {
    const double pause = pose.time_s() - samples_.back().time_s;
    if (pause == 0) return;
    if (pause < 0 || pause > kLongestBreakSeconds) samples_.clear();
  }
  samples_.push_back({pose.time_s(),
                      {pose.x_m(), pose.y_m(), pose.z_m()},
                      Attitude(pose.heading_rad(), pose.pitch_rad(), pose.roll_rad())});
  while (samples_.front().time_s < pose.time_s() - kKeptSeconds) samples_.pop_front();
}

bool PoseHistory::Covers(double from_s, double to_s) const {
  return !samples_.empty() && samples_.front().time_s <= from_s + kLongestHoldSeconds &&
         samples_.back().time_s >= to_s - kLongestHoldSeconds;
}

Eigen::Isometry3d PoseHistory::At(double time_s) const {
  const auto next =
      std::lower_bound(samples_.begin(), samples_.end() - 1, time_s,
                       [](const Sample& sample, double time) { return sample.time_s < time; });
  if (next == samples_.begin() || next->time_s <= time_s) {
    return Eigen::Translation3d(next->position) * next->attitude;
  }
  const Sample& last = *(next - 1);
  const double share = (time_s - last.time_s) / (next->time_s - last.time_s);
  return Eigen::Translation3d(last.position + share * (next->position - last.position)) *
         last.attitude.slerp(share, next->attitude);
}

}  // namespace screeway
