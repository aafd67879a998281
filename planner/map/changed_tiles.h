#pragma once

#include <set>
#include <utility>

#include "common/grid/tiled_grid.h"

namespace screeway {

// The tiles of a TiledGrid in which something has changed.
class ChangedTiles {
 public:
  void Note(Cell cell) { tiles_.insert(Grid::TileOf(cell)); }

  // Calls `visit` with the CellBox of each changed tile, and forgets the changes.
  template <class Visit>
  void Take(Visit visit) {
    for (const Cell tile : std::exchange(tiles_, {})) visit(Grid::BoxOf(tile));
  }

 private:
  using Grid = TiledGrid<char>;

  std::set<Cell> tiles_;
};

}  // namespace screeway
