#pragma once

#include <deque>
#include <set>

#include "common/places/fence_lines.h"
#include "planner/map/global_map.h"
#include "planner/map/map_placement.h"

namespace screeway {

// What the user gave: rasters and the fence. These may span far more ground than the planned route
// comes near, so they are drawn into the global map a tile at a time, as they are needed.
class GivenMap {
 public:
  // Keeps a reference to the map.
  explicit GivenMap(GlobalMap& map) : map_(map) {}

  // Must be called before Unfold. A raster without a place is kept for saving, and never drawn.
  void AddRaster(CostRaster raster, const std::optional<Frame>& place);
  const std::deque<CostRaster>& rasters() const { return rasters_; }
  void SetFence(const Fence& fence);
  // Draws the fence that much thicker on each side, as far as that leaves the vehicle clear of it.
  void WidenFence(double by_m, Vec2 vehicle, double body_reach);
  double fence_widening_m() const { return fence_widening_ * map_.fine().size(); }
  const FenceLines& fence() const { return fence_; }

  // Draws the rasters and the fence on the tiles within `radius`. False if there was nothing new to
  // draw.
  bool Unfold(Vec2 centre, double radius);
  // The cost map's factor. On a tile that is not yet drawn, the rasters are read directly, without
  // buffers.
  double RoughFactorAt(Vec2 point) const;

 private:
  CellBox FineCellsOf(Cell tile) const;
  bool DrawRaster(const PlacedRaster& raster, Cell tile);
  bool DrawFence(Cell tile);
  void RedrawFence();
  Lattice Tiles() const { return Lattice(kTileSide * map_.coarse().size()); }

  static constexpr int kTileSide = 64;

  GlobalMap& map_;
  std::deque<CostRaster> rasters_;
  std::vector<PlacedRaster> placed_;
  FenceLines fence_;
  int fence_widening_ = 0;  // In cells.
  std::vector<Cell> fenced_;
  std::set<Cell> unfolded_;
};

}  // namespace screeway
