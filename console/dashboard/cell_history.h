#pragma once

#include <map>
#include <vector>

#include "common/grid/cell.h"
#include "proto/cells.pb.h"
#include "proto/viewing.pb.h"

namespace screeway {

// Every change of every cell in a run, from which the map of any moment is drawn.
class CellHistory {
 public:
  explicit CellHistory(double cell_size_m) : lattice_(cell_size_m) {}

  const Lattice& lattice() const { return lattice_; }
  // Times must not go back.
  void Set(double time_s, Cell cell, Terrain terrain);
  void Add(double time_s, const CellBatch& batch);

  // The terrain of `cells` as known at `time_s`. A pixel of several cells shows the worst of them.
  Raster Draw(double time_s, const CellBox& cells) const;

 private:
  static constexpr int kTileShift = 6;
  static constexpr int kTileSide = 1 << kTileShift;
  using Terrains = std::array<std::uint8_t, std::size_t{kTileSide} * kTileSide>;

  struct Change {
    std::uint32_t moment;  // An index into times_s_.
    std::uint16_t cell;
    std::uint8_t terrain;
  };
  struct Tile {
    Terrains latest{};
    std::vector<Change> changes;
  };

  Lattice lattice_;
  std::vector<double> times_s_;
  std::map<Cell, Tile> tiles_;
  // A cache, since most cells lie in the same tile as the cell before.
  std::pair<const Cell, Tile>* last_tile_ = nullptr;
};

}  // namespace screeway
