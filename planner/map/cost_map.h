#pragma once

#include <array>
#include <utility>
#include <vector>

#include "planner/map/changed_tiles.h"
#include "planner/map/cost_raster.h"

namespace screeway {

enum class Layer : std::uint8_t {
  kBuffer,       // Near hazards.
  kClosed,       // A point can pass, and the body could not.
  kGround,       // Slope, roughness and plants, as they were seen.
  kPriorGround,  // The ground's cost from a raster, until the ground is seen.
  kUser,
  kInfluence,
  kDoubt,  // An obstacle stood here long ago.
  kDeadEnd,
  kBound,
};

// The one cost map that is searched (Klencke, section 2.2): each layer adds to the cost of open
// ground, or blocks.
class CostMap {
 public:
  struct Changes {
    std::vector<Cell> costs;  // A cell may come twice.
    std::vector<Cell> walls;  // Where IsWall changed.
  };

  std::uint8_t Get(Layer layer, Cell cell) const { return cells_.Get(cell)[Index(layer)]; }
  // `cost` is as in a CostRaster.
  void Set(Layer layer, Cell cell, std::uint8_t cost);
  void Clear(Layer layer, Cell cell) { Set(layer, cell, kUnknownCost); }

  // The cell's cost as a multiple of open ground's; infinite where there is no way through.
  double FactorAt(Cell cell) const;
  // Blocked for the vehicle, and not merely for the search.
  bool IsWall(Cell cell) const {
    return Get(Layer::kBuffer, cell) == kBlockedCost || Get(Layer::kClosed, cell) == kBlockedCost;
  }

  Changes TakeChanges() { return std::exchange(changes_, {}); }
  // Where the ground's layer has changed since it was saved.
  ChangedTiles& unsaved() { return unsaved_; }

  template <class Visit>
  void ForEachTile(Visit visit) const {
    cells_.ForEachTile(visit);
  }

 private:
  static constexpr std::size_t Index(Layer layer) { return static_cast<std::size_t>(layer); }

  TiledGrid<std::array<std::uint8_t, static_cast<std::size_t>(Layer::kBound) + 1>> cells_;
  Changes changes_;
  ChangedTiles unsaved_;
};

}  // namespace screeway
