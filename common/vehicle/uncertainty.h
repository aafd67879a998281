// What the uncertainty of a pose means for the fence and for the goal.
#pragma once

#include "common/geometry.h"
#include "common/vehicle/margins.h"
#include "proto/sensors.pb.h"

namespace screeway {

// From the pose's position to the localizer's best estimate.
inline Vec2 CorrectionOf(const Pose& pose) {
  return {pose.localization().correction_x_m(), pose.localization().correction_y_m()};
}

// Of that best estimate.
inline double EstimateUncertaintyOf(const Pose& pose) {
  return std::max(pose.uncertainty_m() - Norm(CorrectionOf(pose)), 0.0);
}

// How much farther than mission.fence_margin_m the vehicle keeps from a fence.
inline double ExtraFenceMarginOf(const Pose& pose) {
  return std::max(pose.uncertainty_m() - margins::kCoveredUncertainty, 0.0);
}

}  // namespace screeway
