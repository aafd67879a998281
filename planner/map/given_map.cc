#include "planner/map/given_map.h"

#include <utility>

namespace screeway {

void GivenMap::AddRaster(CostRaster raster, const std::optional<Frame>& place) {
  rasters_.push_back(std::move(raster));
  if (place) placed_.emplace_back(rasters_.back(), *place);
}

void GivenMap::SetFence(const Fence& fence) {
  fence_ = FenceLines(fence);
  RedrawFence();
}

void GivenMap::WidenFence(double by_m, Vec2 vehicle, double body_reach) {
  constexpr double kWidestMetres = 10;
  const double cell = map_.fine().size();
  by_m = std::min(by_m, kWidestMetres);
  // A vehicle that is drawn into the fence could plan no way out of it.
  for (const Segment& edge : fence_.EdgesNear(vehicle, by_m + body_reach + cell))
    by_m = std::clamp(edge.DistanceTo(vehicle) - body_reach - cell, 0.0, by_m);
  const int cells = static_cast<int>(std::ceil(by_m / cell - 0.25));
  // The fence narrows only by two cells or more, or to no widening, so that a wavering uncertainty
  // does not redraw it all the time.
  if (cells == fence_widening_ || (cells == fence_widening_ - 1 && cells > 0)) return;
  fence_widening_ = cells;
  RedrawFence();
}

void GivenMap::RedrawFence() {
  for (const Cell fine_cell : std::exchange(fenced_, {})) {
    map_.Alter(fine_cell, [](auto& cell) { cell.fenced = false; });
  }
  for (const Cell tile : unfolded_) DrawFence(tile);
}

bool GivenMap::Unfold(Vec2 centre, double radius) {
  bool changed = false;
  const Vec2 half{radius, radius};
  CellBox{Tiles().CellAt(centre - half), Tiles().CellAt(centre + half)}.ForEach([&](Cell tile) {
    if (!unfolded_.insert(tile).second) return;
    for (const PlacedRaster& raster : placed_) changed |= DrawRaster(raster, tile);
    changed |= DrawFence(tile);
  });
  return changed;
}

double GivenMap::RoughFactorAt(Vec2 point) const {
  double factor = map_.costs().FactorAt(map_.coarse().CellAt(point));
  if (placed_.empty() || unfolded_.contains(Tiles().CellAt(point))) return factor;
  for (const PlacedRaster& raster : placed_) factor += FactorOf(raster.CostAt(point)) - 1;
  return factor;
}

CellBox GivenMap::FineCellsOf(Cell tile) const {
  const Vec2 half{Tiles().size() / 2, Tiles().size() / 2};
  const Vec2 centre = Tiles().Centre(tile);
  return {map_.fine().CellAt(centre - half), map_.fine().CellAt(centre + half)};
}

bool GivenMap::DrawRaster(const PlacedRaster& raster, Cell tile) {
  if (Distance(raster.Centre(), Tiles().Centre(tile)) > raster.Radius() + Tiles().size()) {
    return false;
  }
  const bool is_terrain = raster.kind() == CostRaster::KIND_TERRAIN;
  const Cell low{tile.i * kTileSide, tile.j * kTileSide};
  CellBox{low, low + Cell{kTileSide - 1, kTileSide - 1}}.ForEach([&](Cell cell) {
    const std::uint8_t cost = raster.CostAt(map_.coarse().Centre(cell));
    if (FactorOf(cost) == 1 || (is_terrain && cost == kBlockedCost)) return;
    map_.costs().Set(is_terrain ? Layer::kPriorGround : Layer::kUser, cell,
                     std::min<std::uint8_t>(cost, kBlockedCost - 1));
  });
  if (!is_terrain) return true;

  // A wall may be thinner than a cell.
  const Lattice& fine = map_.fine();
  const int samples =
      std::clamp(FloorToInt(fine.size() / raster.pixel_size() + 0.99), 1, kWallSamples);
  const Lattice sample_lattice(fine.size() / samples);
  const auto [first, last] = FineCellsOf(tile);
  CellBox{{first.i * samples, first.j * samples}, {last.i * samples, last.j * samples}}.ForEach(
      [&](Cell sample) {
        const Vec2 point = sample_lattice.Centre(sample);
        if (raster.CostAt(point) != kBlockedCost) return;
        map_.SetTerrain(fine.CellAt(point), TERRAIN_OBSTACLE, GlobalMap::Witness::kRaster);
      });
  return true;
}

// The fence is drawn thick enough that a path which keeps its margin from the cells' centres keeps
// it from the edge.
bool GivenMap::DrawFence(Cell tile) {
  const Lattice& fine = map_.fine();
  const CellBox cells = FineCellsOf(tile);
  const std::size_t before = fenced_.size();
  const int thickness = 1 + fence_widening_;
  for (const Segment& edge :
       fence_.EdgesNear(Tiles().Centre(tile), Tiles().size() + fence_widening_ * fine.size())) {
    CellBox span;
    span.Add(fine.CellAt(edge.from));
    span.Add(fine.CellAt(edge.to));
    Overlap(span.Grown(thickness), cells).ForEach([&](Cell fine_cell) {
      if (map_.At(fine_cell).fenced ||
          edge.DistanceTo(fine.Centre(fine_cell)) > thickness * fine.size())
        return;
      map_.Alter(fine_cell, [](auto& cell) { cell.fenced = true; });
      fenced_.push_back(fine_cell);
    });
  }
  return fenced_.size() > before;
}

}  // namespace screeway
