#pragma once

#include <vector>

#include "planner/map/global_map.h"

namespace screeway {

// Keeps the search out of places that lead nowhere (Klencke, section 3.5). A dead end is ground
// whose only way out is across one straight row or column of open cells, so that a way which went
// in could as well have gone along that mouth. A dead end is shut by a line some way inside, which
// leaves room to turn.
class DeadEnds {
 public:
  // Keeps a reference to the map.
  DeadEnds(const Config& config, GlobalMap& map);

  // Shuts the dead ends between and around the vehicle and the goal, except those that have either
  // in or near them.
  void Shut(Vec2 vehicle, Vec2 goal);
  // Opens each dead end in which a wall has come or gone, since it may now lead somewhere.
  void OpenAt(const std::vector<Cell>& moved_walls);
  // False if none was shut.
  bool OpenAll();

 private:
  struct DeadEnd {
    CellBox extent;
    std::vector<Cell> line;
  };

  void ShutAcross(const CellBox& region, Cell vehicle, Cell goal, bool by_columns);
  void Draw(const DeadEnd& dead_end, std::uint8_t cost);

  GlobalMap& map_;
  bool enabled_;
  int turning_room_;  // In cells.
  int margin_;
  std::vector<DeadEnd> shut_;
};

}  // namespace screeway
