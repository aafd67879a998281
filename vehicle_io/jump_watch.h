#pragma once

#include <optional>

#include "common/geometry.h"
#include "proto/config.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Finds steps in the position, also across a gap in the poses: it reckons from the commanded speed
// where the vehicle can have got to. Nothing tells which side of a step is the true one, so a step
// is kept out of the pose, and worked in as the vehicle drives.
class JumpWatch {
 public:
  explicit JumpWatch(const Config& config);

  // Call it with each speed that the actuators get.
  void NoteCommand(double now_s, double speed);
  // Takes the steps out of the pose. Returns by how much it has newly stepped, or 0 if it is sound.
  double Filter(Pose& pose);

 private:
  // The motion since the last pose, by one assumption about the brakes.
  struct Reckoning {
    double speed = 0;
    double run = 0;
  };

  // From the nearest place that the commands explain to the reported one.
  Vec2 Surprise(const Pose& last, const Pose& pose) const;
  bool MayHaveBeenMoved(const Pose& last, const Pose& pose, Vec2 surprise) const;

  VehicleConfig vehicle_;
  double max_jump_m_;
  std::optional<Pose> last_pose_;  // As the positioning reported it.
  Vec2 offset_;                    // From the published position to the reported one.
  double command_ = 0;
  double reckoned_to_s_ = 0;
  Reckoning weak_brakes_;
  Reckoning strong_brakes_;
};

}  // namespace screeway
