#pragma once

#include <vector>

#include "console/search/grid_map.h"

namespace screeway {

// A simulated sensor, which reveals the map within a radius, in cells, of each place it looks from.
class Sensor {
 public:
  // Keeps a reference to the map. With `line_of_sight`, blocked cells hide what is behind them.
  Sensor(const GridMap& map, double radius, bool line_of_sight);

  // The cells that are seen for the first time, and are not open ground.
  std::vector<Cell> Look(Cell from);
  bool HasSeen(Cell cell) const { return seen_[map_.box.IndexOf(cell)]; }

 private:
  bool InRange(Cell offset) const;
  void LookAround(Cell from);
  void LookAlong(Cell from, Cell toward);
  void See(Cell cell);

  const GridMap& map_;
  bool line_of_sight_;
  std::vector<int> half_widths_;  // Of the disc, by the distance of the row from its middle.
  std::optional<Cell> last_place_;
  std::vector<bool> seen_;
  std::vector<Cell> news_;
};

}  // namespace screeway
