#pragma once

#include "common/arcs.h"
#include "common/vehicle/pose_history.h"
#include "proto/config.pb.h"

namespace screeway {

// Tells the echoes of the vehicle itself: all that lie over or under its body.
class BodyMask {
 public:
  explicit BodyMask(const Config& config)
      : body_(BodyOf(config.vehicle())),
        mount_(MountOf(config.rangefinder()).cast<float>()),
        farthest_(static_cast<float>(body_.Reach()) + mount_.translation().norm()),
        widest_(static_cast<float>(body_.half_width + 2 * kMargin)) {}

  // No echo of the body has a longer range.
  float farthest() const { return farthest_; }

  // The point is in the sensor's frame.
  bool Covers(const Eigen::Vector3f& point) const {
    const float left = mount_.linear().row(1).dot(point) + mount_.translation().y();
    if (std::abs(left) > widest_) return false;
    const Eigen::Vector3f place = mount_ * point;
    return body_.DistanceTo({place.x(), place.y()}) < kMargin;
  }

 private:
  static constexpr double kMargin = 0.1;

  Footprint body_;
  Eigen::Isometry3f mount_;
  float farthest_;
  float widest_;  // For a quick first test.
};

}  // namespace screeway
