#pragma once

#include "common/geometry.h"

namespace screeway {

// A Kalman filter for a point of nearly constant velocity. Both axes have the same variances, and
// each error is a standard deviation.
class VelocityFilter {
 public:
  VelocityFilter(Vec2 position, Vec2 velocity, double position_error, double velocity_error)
      : position_(position),
        velocity_(velocity),
        position_variance_(position_error * position_error),
        velocity_variance_(velocity_error * velocity_error) {}

  void Predict(double seconds) {
    const double change = kAcceleration * kAcceleration * seconds * seconds;
    position_ = position_ + seconds * velocity_;
    position_variance_ += seconds * (2 * covariance_ + seconds * (velocity_variance_ + change / 4));
    covariance_ += seconds * (velocity_variance_ + change / 2);
    velocity_variance_ += change;
  }

  void Correct(Vec2 measured, double error) {
    const double total = position_variance_ + error * error;
    const Vec2 innovation = measured - position_;
    position_ = position_ + position_variance_ / total * innovation;
    velocity_ = AtMost(velocity_ + covariance_ / total * innovation, kFastest);
    velocity_variance_ -= covariance_ * covariance_ / total;
    covariance_ *= error * error / total;
    position_variance_ *= error * error / total;
  }

  void Halt() { velocity_ = {}; }

  Vec2 position() const { return position_; }
  Vec2 velocity() const { return velocity_; }
  double position_error() const { return std::sqrt(position_variance_); }
  double velocity_error() const { return std::sqrt(velocity_variance_); }

 private:
  static constexpr double kAcceleration = 2;  // The process noise, in m/s².
  static constexpr double kFastest = 50;      // In m/s.

  Vec2 position_;
  Vec2 velocity_;
  double position_variance_;
  double covariance_ = 0;
  double velocity_variance_;
};

}  // namespace screeway
