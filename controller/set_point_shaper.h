#pragma once

#include <deque>

#include "common/vehicle/vehicle_model.h"
#include "proto/config.pb.h"
#include "proto/driving.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Brings a wanted speed and curvature within what the vehicle can do from its present motion, and
// trims out a steady error of the steering.
class SetPointShaper {
 public:
  explicit SetPointShaper(const VehicleConfig& vehicle) : vehicle_(vehicle) {}

  SpeedAndArc Limit(SpeedAndArc wish, const Pose& pose) const;
  // The arc of the last set-point, as far as the present speed allows it.
  double HeldCurvature(const Pose& pose) const { return Limit({0, curvature_}, pose).curvature; }

  // Call at a steady rate, with a motion within the limits. The result has no expiry yet.
  SetPoint Shape(double now_s, SpeedAndArc motion, const Pose& pose);

 private:
  struct Sent {
    double time_s;
    double curvature;
  };

  void LearnTrim(double now_s, const Pose& pose);

  VehicleModel vehicle_;
  double curvature_ = 0;
  double trim_ = 0;
  // The set-points that have not yet taken effect, and the curvature that the earlier ones should
  // have given.
  std::deque<Sent> in_flight_;
  Sent expected_{0, 0};
};

}  // namespace screeway
