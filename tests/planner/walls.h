#pragma once

#include <vector>

#include "common/grid/cell.h"
#include "proto/cells.pb.h"

namespace screeway {

// The 0.4 m cells along the line through those corners.
inline std::vector<Cell> WallThrough(const std::vector<Vec2>& corners) {
  std::vector<Cell> cells;
  for (std::size_t k = 1; k < corners.size(); ++k) {
    const Vec2 way = corners[k] - corners[k - 1];
    const int steps = static_cast<int>(Norm(way) * 10) + 1;
    for (int step = 0; step <= steps; ++step) {
      cells.push_back(Lattice(0.4).CellAt(corners[k - 1] + (1.0 * step / steps) * way));
    }
  }
  return cells;
}

inline CellBatch BatchOf(const std::vector<Vec2>& wall, Terrain terrain) {
  CellBatch batch;
  batch.set_cell_size_m(0.4);
  for (const Cell cell : WallThrough(wall)) {
    CellChange& change = *batch.add_changes();
    change.set_i(cell.i);
    change.set_j(cell.j);
    change.set_terrain(terrain);
  }
  return batch;
}

}  // namespace screeway
