#pragma once

#include "common/geometry.h"
#include "proto/config.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// The vehicle's motion from one odometry message to the next.
struct OdometryStep {
  double seconds = 0;
  double run_m = 0;  // Along the mean of the two headings, in plan.
  double rise_m = 0;
  double turn_rad = 0;
  double side_load = 0;  // What slope and cornering push the vehicle to the left with, in g.
  // The standard deviations that a slide or a gap adds to the usual errors of wheels.
  double run_deviation_m = 0;
  double side_deviation_m = 0;
  Vec2 jump;         // Motion that the speeds cannot explain. The fields above leave it out.
  bool gap = false;  // Messages were missing.
  bool at_rest = false;
};

// Reads the motion from the odometry, and leaves its jumps out. Across a gap, it reckons from the
// commanded speed where the vehicle can have got to.
class StepReader {
 public:
  explicit StepReader(const Config& config);

  // Call it with each speed that the actuators get.
  void NoteCommand(double now_s, double speed);
  // Call it with each odometry message that is later than the one before.
  OdometryStep Read(const Pose& last, const Pose& odometry);

 private:
  // The motion since the last odometry, by one assumption about the brakes.
  struct Reckoning {
    double speed = 0;
    double run = 0;
  };

  // The shortest and the longest run that the speeds and the commands explain.
  std::pair<double, double> PossibleRuns(const Pose& last, const Pose& odometry) const;

  VehicleConfig vehicle_;
  double command_ = 0;
  double reckoned_to_s_ = 0;
  Reckoning weak_brakes_;
  Reckoning strong_brakes_;
};

}  // namespace screeway
