#pragma once

#include <vector>

#include "common/geometry.h"
#include "proto/world.pb.h"

namespace screeway {

// Whether the solid's plan overlaps the rectangle `shape`, placed at `frame`.
bool Overlaps(const World::Solid& solid, const Frame& frame, const Footprint& shape);

// The world's movers. They do not look out for the simulated vehicle, but neither do they go into
// it: a cylinder walks round it, and a box waits. So a touch is always the vehicle's doing.
class Traffic {
 public:
  // Keeps a reference to the world.
  explicit Traffic(const World& world);

  // One short step, which ends at `time_s`.
  void Advance(double time_s, double seconds, const Pose2& vehicle, const Footprint& body);
  // Where the movers are now.
  const std::vector<World::Solid>& solids() const { return solids_; }

 private:
  const World& world_;
  std::vector<World::Solid> solids_;
  std::vector<int> next_points_;
};

}  // namespace screeway
