#pragma once

#include <vector>

#include "common/grid/cell.h"
#include "proto/config.pb.h"

namespace screeway {

// The ellipse of places that add no more than some length to the direct way from start to goal.
//
// The search takes unseen ground for free, so a long barrier always seems to end just out of sight,
// and the vehicle would never turn round. Kept inside an ellipse that doubles only when no way is
// left in it, the vehicle tries both directions in turn.
class DetourBound {
 public:
  DetourBound(const MissionConfig& config, Vec2 start, Vec2 goal);

  bool Contains(Vec2 point) const;
  // Cells that touch at least at their corners, all the way round.
  std::vector<Cell> Outline(const Lattice& lattice) const;
  // Doubles the detour. False if the ellipse is already as wide as it may be.
  bool Widen();

 private:
  Vec2 start_;
  Vec2 goal_;
  double detour_;
  double max_detour_;
};

}  // namespace screeway
