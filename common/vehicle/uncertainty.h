// What the uncertainty of a pose means for the fence and for the goal.
#pragma once

#include "common/geometry.h"
#include "common/vehicle/margins.h"
#include "proto/sensors.pb.h"

namespace screeway {

// The vector from the pose's position to the localizer's best estimate.
inline Vec2 CorrectionOf(const Pose& pose) {
  return {pose.localization().correction_x_m(), pose.localization().correction_y_m()};
}

// The uncertainty of the localizer's best estimate, which leaves out the correction.
inline double EstimateUncertaintyOf(const Pose& pose) {
  return std::max(pose.uncertainty_m() - Norm(CorrectionOf(pose)), 0.0);
}

// Whether the vehicle is within the radius 19 times in 20, if the best estimate is `miss_m` from
// the circle's centre. The error is taken to lie along the miss, which is the worst way.
inline bool IsSurelyWithin(const Pose& pose, double miss_m, double radius_m) {
  const double deviation_m = std::max(EstimateUncertaintyOf(pose) / 2, 1e-9);
  const auto beyond = [&](double metres) {
    return std::erfc(metres / deviation_m / std::sqrt(2)) / 2;
  };
  return beyond(radius_m - miss_m) + beyond(radius_m + miss_m) < 0.05;
}

// The uncertainty that the usual margins do not cover. The vehicle keeps that much farther from a
// fence.
inline double ExcessUncertaintyOf(const Pose& pose) {
  return std::max(pose.uncertainty_m() - margins::kCoveredUncertainty, 0.0);
}

}  // namespace screeway
