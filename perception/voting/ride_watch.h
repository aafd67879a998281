#pragma once

#include <Eigen/Core>

#include "proto/sensors.pb.h"

namespace screeway {

class Config;

// Measures how hard the ground shakes the vehicle, from the quick part of its pitching and rolling.
// The shaking grows with the speed, so it gives the speed at which the ride would be bearable.
class RideWatch {
 public:
  explicit RideWatch(const Config& config);

  void Add(const Pose& pose);
  // The limit is infinite on smooth ground.
  double SpeedLimit() const;

 private:
  double length_;
  double least_speed_;
  Pose last_;
  // The rates of pitch and roll, smoothed over a short and a long time. Their difference leaves out
  // both the noise of the pose and the slow tilting of hills.
  Eigen::Vector2d quick_rate_ = Eigen::Vector2d::Zero();
  Eigen::Vector2d slow_rate_ = Eigen::Vector2d::Zero();
  // Means over the last few lengths of the vehicle.
  double shaking_squared_ = 0;
  double speed_squared_ = 0;
};

}  // namespace screeway
