#pragma once

#include <deque>
#include <optional>
#include <string>

#include "common/vehicle/vehicle_model.h"
#include "proto/config.pb.h"
#include "proto/driving.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Detects a vehicle that does not obey or cannot safely go on: jammed steering, no progress, or too
// much tilt.
class MotionWatch {
 public:
  explicit MotionWatch(const Config& config);

  // Must be called with each set-point that is sent, and the latest pose.
  void Follow(const SetPoint& set_point, const Pose& pose, bool steering_obeys);
  // Empty if there is no fault. A fault lasts until it is seen to have cleared.
  std::string Fault() const;

 private:
  struct Order {
    double time_s;
    double steering;
  };
  // The steering is measured as a curvature, or for skid steering as a turn rate.
  struct Steering {
    double ordered;
    double measured;
    double rate;
    double tolerance;
    double patience_s;
  };

  void FollowSteering(const Steering& steering, bool armed, double seconds, bool obeys);
  void FollowProgress(const SetPoint& set_point, const Pose2& pose, double seconds);

  VehicleModel vehicle_;
  SafetyConfig safety_;
  double time_s_ = -kInfinity;
  double tilt_rad_ = 0;

  std::deque<Order> orders_;  // The orders that may not have taken effect yet.
  // The range in which working steering can now be, given the orders and its rate.
  double lowest_ = 0;
  double highest_ = 0;
  double astray_s_ = 0;
  std::optional<double> jammed_at_;

  Vec2 anchor_;
  double heading_ = 0;
  bool reversing_ = false;
  // Distance covered in the other gear, before the vehicle came to the anchor.
  double shunted_m_ = 0;
  double asked_s_ = 0;  // How long the vehicle has been told to move since it last made progress.
  double asked_m_ = 0;
  double stuck_until_s_ = -kInfinity;
};

}  // namespace screeway
