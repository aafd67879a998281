#pragma once

#include <vector>

#include "common/grid/cell.h"
#include "proto/config.pb.h"

namespace screeway {

// The ellipse of places that add no more than some length to the direct way from start to goal.
//
// An optimist who follows a long barrier always believes that it ends just out of sight, and never
// turns round. Kept inside an ellipse that doubles only when no route is left in it, the vehicle
// tries both ways in turn.
class DetourBound {
 public:
  DetourBound(const MissionConfig& config, Vec2 start, Vec2 goal);

  bool Contains(Vec2 point) const;
  // Cells that touch at least at their corners, all the way round.
  std::vector<Cell> Outline(const Lattice& lattice) const;
  // False if it is already as wide as it may be.
  bool Widen();

 private:
  Vec2 start_;
  Vec2 goal_;
  double detour_;
  double max_detour_;
};

}  // namespace screeway
