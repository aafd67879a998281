#pragma once

#include <deque>

#include "vehicle_io/positioning/motion.h"

namespace screeway {

// Gives a Motion the antenna's velocity: as the receiver reports it, or else derived from the
// positions.
class FixVelocity {
 public:
  // `antenna` is the fix's position in the local frame, if the position is good and new.
  void Add(const Fix& fix, std::optional<Vec2> antenna, double time_s, Motion& motion);

 private:
  struct Sample {
    double time_s = -kInfinity;
    Vec2 value;
  };

  double reported_time_s_ = -kInfinity;
  std::deque<Sample> positions_;
  Sample derived_;
};

}  // namespace screeway
