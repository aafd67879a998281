#pragma once

#include <deque>
#include <optional>

#include "common/vehicle/vehicle_model.h"

namespace screeway {

class SetPoint;

// Measures the grip: the acceleration that the vehicle achieved while it could not do as it was
// told, because it slid wide of its arc or did not slow down. A low reading is believed at once,
// and is forgotten only slowly as the vehicle drives on.
class GripWatch {
 public:
  explicit GripWatch(const Config& config);

  void Add(const SetPoint& set_point);
  void Add(const Pose& pose);

  // Infinite while the vehicle does all that the configuration says.
  double grip_m_s2() const { return grip_; }

 private:
  struct Sample {
    double time_s;
    MovingPose state;
    double ordered_speed;
  };

  // The acceleration over the samples, if the tyres or the brakes were at their limit throughout.
  std::optional<double> SaturatedAcceleration() const;

  VehicleModel vehicle_;
  double best_;                                   // A grip above this changes no limit.
  std::deque<std::pair<double, double>> orders_;  // When each set-point acts, and its speed.
  std::deque<Sample> samples_;
  double grip_ = kInfinity;
};

}  // namespace screeway
