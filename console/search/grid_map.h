#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/grid/cell.h"
#include "console/rasters/map_limits.h"
#include "planner/search/grid_search.h"

namespace screeway {

// The cell's middle, in units of cells.
inline Vec2 MiddleOf(Cell cell) {
  return {static_cast<double>(cell.i), static_cast<double>(cell.j)};
}

// The weights of a map's cells, and what its user means by X,Y.
struct GridMap {
  // A map whose cells are all open.
  GridMap(int width, int height);

  float& WeightAt(Cell cell) { return weights[box.IndexOf(cell)]; }
  // Blocked outside the map.
  double WeightOf(Cell cell) const {
    return box.Contains(cell) ? weights[box.IndexOf(cell)] : kInfinity;
  }
  bool IsBlocked(Cell cell) const { return WeightOf(cell) == kInfinity; }

  // Throws InputError, which begins with `what`, unless the place is in an open cell.
  Cell OpenCellAt(Vec2 place, const std::string& what) const;
  Vec2 PlaceOf(Cell cell) const;

  // A search that knows the map's size, but none of its weights.
  GridSearch BlankSearch(GridSearch::Options options) const;
  GridSearch InformedSearch(GridSearch::Options options) const;

  CellBox box;
  std::vector<float> weights;
  double cell_size = 1;
  // The outer corner of cell 0,0, which is at the bottom left; places are then in metres. Without
  // it, places are columns and rows, and cell 0,0 is at the top left.
  std::optional<Pose2> origin;
  std::string image;  // The file that a ROS map names.
};

}  // namespace screeway
