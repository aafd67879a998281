#pragma once

#include <deque>
#include <vector>

#include "common/arcs.h"
#include "common/places/fence_lines.h"
#include "common/vehicle/vehicle_model.h"
#include "proto/config.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Lets a motion through only if the vehicle could still stop clear of the fence after it. The stop
// that was checked for the previous motion is thus always there to fall back on.
class FenceGuard {
 public:
  // A motion is replaced within `period_s`; if the controller dies, it lasts for `life_s`.
  FenceGuard(const Config& config, double period_s, double life_s);

  void SetFence(const Fence& fence) { lines_ = FenceLines(fence); }

  // Where the vehicle is, such as "across the fence"; null while the whole body is where it may be.
  const char* WhyOutOfBounds(const Pose& pose) const;

  // Returns `wish` if it is safe, else a slower motion, or a stop on `held_curvature`. The wish and
  // that curvature must be within SetPointShaper's limits.
  SpeedAndArc Filter(double now_s, const Pose& pose, SpeedAndArc wish, double held_curvature) const;

  // Must be called with every motion that goes to the vehicle, filtered or not.
  void NoteSent(double now_s, SpeedAndArc motion);

 private:
  struct Sent {
    double time_s;
    SpeedAndArc motion;
  };
  // A forecast stop: the motion lasts for `after_s`, and then the vehicle brakes.
  struct Stop {
    double after_s;
    double braking_share;
  };
  // The fence's edges within stopping distance, and the least clearance that the whole body and the
  // cab must keep from them.
  struct Bounds {
    std::vector<Segment> edges;
    double margin = 0;  // Grows with the pose's uncertainty.
    double body_floor = 0;
    double cab_floor = 0;
  };

  Bounds BoundsAt(const Pose& pose, SpeedAndArc wish) const;
  bool LeadsAway(const Bounds& bounds, const Pose& pose, SpeedAndArc wish) const;
  // The least clearance to spare on the way to rest; negative if the motion is unsafe.
  double Spare(const Bounds& bounds, double now_s, const Pose& pose, SpeedAndArc motion) const;
  double SpareInStop(const Bounds& bounds, double now_s, const Pose& pose, SpeedAndArc motion,
                     Stop stop) const;

  VehicleModel vehicle_;
  double acceleration_;
  double margin_;
  double pose_age_s_;
  Stop prompt_;
  Stop sluggish_;
  Footprint body_;
  Footprint cab_;  // The body ahead of the rear axle.
  FenceLines lines_;
  std::deque<Sent> sent_;
};

}  // namespace screeway
