#pragma once

#include <array>
#include <memory>
#include <vector>

#include "common/grid/cell.h"

namespace screeway {

// A grid without edges. Tiles are made when first written, and never move.
template <class T>
class TiledGrid {
 public:
  static constexpr int kShift = 6;
  static constexpr int kSide = 1 << kShift;

  static Cell TileOf(Cell cell) { return {cell.i >> kShift, cell.j >> kShift}; }
  static CellBox BoxOf(Cell tile) {
    const Cell low{tile.i * kSide, tile.j * kSide};
    return {low, low + Cell{kSide - 1, kSide - 1}};
  }

  // A default T where nothing was written.
  const T& Get(Cell cell) const {
    const Tile* tile = Find(TileOf(cell));
    return tile != nullptr ? (*tile)[Offset(cell)] : blank_;
  }

  T& At(Cell cell) {
    Tile* tile = Find(TileOf(cell));
    return (tile != nullptr ? *tile : Create(TileOf(cell)))[Offset(cell)];
  }

  // Calls `visit` with the CellBox of each tile that exists.
  template <class Visit>
  void ForEachTile(Visit visit) const {
    span_.ForEach([&](Cell tile) {
      if (Find(tile) != nullptr) visit(BoxOf(tile));
    });
  }

 private:
  using Tile = std::array<T, std::size_t{kSide} * kSide>;

  static int Offset(Cell cell) { return (cell.j & (kSide - 1)) * kSide + (cell.i & (kSide - 1)); }

  Tile* Find(Cell tile) const {
    return span_.Contains(tile) ? tiles_[span_.IndexOf(tile)].get() : nullptr;
  }

  Tile& Create(Cell tile) {
    if (!span_.Contains(tile)) {
      CellBox wider = span_;
      wider.Add(tile + Cell{4, 4});
      wider.Add(tile - Cell{4, 4});
      std::vector<std::unique_ptr<Tile>> moved(wider.area());
      span_.ForEach(
          [&](Cell old) { moved[wider.IndexOf(old)] = std::move(tiles_[span_.IndexOf(old)]); });
      tiles_ = std::move(moved);
      span_ = wider;
    }
    return *(tiles_[span_.IndexOf(tile)] = std::make_unique<Tile>());
  }

  CellBox span_;
  std::vector<std::unique_ptr<Tile>> tiles_;
  T blank_{};
};

}  // namespace screeway
