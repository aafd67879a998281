#pragma once

#include <deque>
#include <optional>
#include <string>

#include "common/vehicle/vehicle_model.h"
#include "proto/config.pb.h"
#include "proto/driving.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Finds where the vehicle does not do as it is told, or cannot safely go on.
class MotionWatch {
 public:
  explicit MotionWatch(const Config& config);

  // Call it with each set-point that is sent, and the latest pose.
  void Follow(const SetPoint& set_point, const Pose& pose, bool steering_obeys);
  // Empty if there is none. A fault lasts until it is seen to have cleared.
  std::string Fault() const;

 private:
  struct Order {
    double time_s;
    double steering;
  };
  // In terms of the curvature, or for skid steering of the turn rate.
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

  std::deque<Order> orders_;  // Those that may not have taken effect yet.
  // Steering that works is between these.
  double lowest_ = 0;
  double highest_ = 0;
  double astray_s_ = 0;
  std::optional<double> jammed_at_;

  Vec2 anchor_;
  double heading_ = 0;
  bool reversing_ = false;
  double shunted_m_ = 0;  // Covered in the other gear, before the vehicle came to the anchor.
  double asked_s_ = 0;    // To move, since it last made progress.
  double asked_m_ = 0;
  double stuck_until_s_ = -kInfinity;
};

}  // namespace screeway
