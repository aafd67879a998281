#pragma once

#include <vector>

#include "common/arcs.h"

namespace screeway {

// What a lidar can see of level ground, from its beams and its mount. Ranges are horizontal and
// count from the lidar; bearings are in the vehicle's frame, anticlockwise from straight ahead.
class SensorModel {
 public:
  // With the configuration's rows, evenly spread.
  explicit SensorModel(const Config& config);
  // With a real lidar's beams.
  SensorModel(const Config& config, std::vector<double> elevations_rad);

  // Where the beams meet the ground within perception's range, nearest first.
  std::vector<double> Rings(double bearing) const;
  // Nearer than this the ground is not seen. Infinite if none of it is.
  double BlindRange(double bearing) const;

  // Straight ahead at that range, the lowest rock that no two beams pass over and under.
  double SmallestRock(double range) const;
  // At that range, the narrowest trench that a beam can look down far enough to call it a ditch.
  double NarrowestTrench(double range) const;
  // The narrowest trench that a wheel sinks into by more than it can climb.
  double harmful_trench() const { return harmful_trench_; }

  // How far beyond the front bumper a harmful trench is first resolved; 0 if it never is.
  double Sight() const;
  // The fastest speed from which `stop` ends within sight.
  double TopSpeed(const Braking& stop) const { return stop.SpeedWithin(Sight()); }
  // The range at which a hazard must be found for `stop` from that speed to end before it.
  double RangeNeeded(const Braking& stop, double speed) const {
    return bumper_ + stop.DistanceFrom(speed);
  }

 private:
  std::vector<double> elevations_;
  double roll_, pitch_, yaw_;
  double half_fov_;
  double height_;
  double bumper_;  // From the lidar to the front bumper, and the margin that is kept before it.
  double reach_;
  double ditch_depth_;
  double harmful_trench_;
};

}  // namespace screeway
