#pragma once

#include <string>

#include "vehicle_io/positioning/motion.h"

namespace screeway {

// Checks the heading and the speed against the motion of the fixes, over one short leg after
// another. A jump in the fix spoils a single leg, so it takes several in a row to make a fault.
class MotionCheck {
 public:
  // `position` is the ground point under the rear axle, which noise alone moves by `noise_m`.
  void AddFix(const Motion& motion, double time_s, Vec2 position, double noise_m);

  // The fault in plain words; empty if there is none. A wrong heading does not show at rest, so
  // that fault stays until the vehicle has moved the way it points.
  std::string Fault() const;

 private:
  class Verdict {
   public:
    void Add(bool wrong);
    bool wrong() const { return wrong_; }

   private:
    bool wrong_ = false;
    int contrary_legs_ = 0;
  };

  double leg_start_s_ = -kInfinity;
  Vec2 leg_start_;
  Verdict heading_;
  Verdict speed_;
  double heading_error_rad_ = 0;
};

}  // namespace screeway
