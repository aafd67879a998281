#pragma once

#include "common/arcs.h"
#include "common/vehicle/margins.h"

namespace screeway {

// How the vehicle moves, or is told to.
struct SpeedAndArc {
  double speed = 0;  // Negative in reverse.
  double curvature = 0;
  double spin = 0;  // Skid steering's extra turn rate; with no speed, a turn on the spot.

  double turn_rate() const { return speed * curvature + spin; }
  bool moves() const { return speed != 0 || spin != 0; }
};

struct MovingPose {
  Pose2 pose;
  SpeedAndArc motion;
};

// The vehicle's footprint, limits and lag, for Ackermann and for skid steering. Every prediction of
// its motion goes through Advance.
class VehicleModel {
 public:
  explicit VehicleModel(const VehicleConfig& vehicle);

  // The same vehicle where its tyres or brakes give no more than that acceleration.
  VehicleModel WithGrip(double grip_m_s2) const;

  const Footprint& body() const { return body_; }
  double max_curvature() const { return max_curvature_; }
  bool skids() const { return max_turn_rate_ > 0; }
  // These two are 0 without skid steering.
  double max_turn_rate() const { return max_turn_rate_; }
  double turn_acceleration() const;
  double lag_s() const { return lag_s_; }
  double braking() const { return braking_; }
  // How far the fastest corner of the body moves for each metre driven at full lock.
  double swing() const { return body_.SwingAt(max_curvature_); }

  // A stop with that share of the braking, which is commanded after `wait_s`.
  Braking Stop(double share, double wait_s) const { return {wait_s + lag_s_, share * braking_}; }
  // A stop of a turn on the spot, whose distances are in radians.
  Braking StopTurn(double wait_s) const {
    return {wait_s + lag_s_, margins::kTurnBraking * turn_acceleration()};
  }
  // Slowing that was foreseen, so that no time is lost before it begins.
  Braking Easing() const { return {0, margins::kEasingBraking * braking_}; }
  // The highest speed on that curve, and the tightest curve at that speed, with the margin for
  // cornering, and within the turn rate.
  double SpeedOn(double curvature) const;
  double CurvatureAt(double speed) const;
  // The time that the steering takes to change by that curvature. Skid steering is quicker at low
  // speed.
  double SteeringSeconds(double change, double speed) const {
    return std::abs(change) / SteeringRateAt(speed);
  }
  // How a vehicle with that pose is moving. Skid steering's curvature comes from the gyro.
  SpeedAndArc MotionOf(const Pose& pose) const;
  // The nearest motion that the steering's stops and the top speeds allow.
  SpeedAndArc WithinLimits(SpeedAndArc motion) const;

  // The state after `seconds` under an order that has taken effect. The vehicle stops before it
  // changes gear.
  MovingPose Advance(const MovingPose& from, SpeedAndArc order, double seconds,
                     double braking_share = 1) const;

 private:
  double SteeringRateAt(double speed) const;

  Footprint body_;
  double max_curvature_;
  double max_turn_rate_;
  double steering_rate_;
  double max_speed_;
  double max_reverse_speed_;
  double acceleration_;
  double braking_;
  double cornering_;
  double lag_s_;
};

// The path that the vehicle really takes when it is told to turn to an arc and then to stop: the
// steering lags and turns at its own rate. The path goes on at a crawl beyond the place of the
// stop. It starts at the origin, facing along x.
class Rollout {
 public:
  // Keeps a reference to the model. `gear` is 1 or -1.
  Rollout(const VehicleModel& model, SpeedAndArc now, double arc, double gear, Braking stop);

  void Extend(double distance);
  const Pose2& pose() const { return state_.pose; }
  double travelled() const { return travelled_; }

 private:
  const VehicleModel& model_;
  MovingPose state_;
  double arc_;
  double gear_;
  Braking stop_;
  double first_speed_;
  double lag_left_s_;
  double travelled_ = 0;
};

}  // namespace screeway
