#pragma once

#include <array>

#include "common/geometry.h"
#include "proto/config.pb.h"
#include "proto/sensors.pb.h"
#include "vehicle_io/sim/dice.h"
#include "vehicle_io/sim/faults.h"

namespace screeway {

// The simulated GNSS/INS: the true pose, with errors that wander.
class NavigationUnit {
 public:
  NavigationUnit(SimulatorConfig config, std::uint32_t seed);

  // Call with every true pose, in order. Gives odometry, with a fix while there is GNSS.
  Pose Measure(const Pose& truth, const Faults& faults);

 private:
  void Wander(double seconds, bool has_gnss);
  void Reckon(const Pose& truth, double seconds, bool has_gnss, bool misplaced);

  SimulatorConfig config_;
  Dice dice_;
  // In standard deviations: x, y, z, heading, pitch, roll.
  std::array<double, 6> errors_{};
  double time_s_ = 0;
  Vec2 drift_direction_;
  Vec2 drift_;
  Vec2 jump_;
  Vec2 fix_wander_;
  Pose2 reckoning_error_;  // What outages have left in the odometry.
  bool was_misplaced_ = false;
};

}  // namespace screeway
