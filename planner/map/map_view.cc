#include "planner/map/map_view.h"

#include "common/conversions.h"
#include "common/grid/cell_patch.h"

namespace screeway {
namespace {

constexpr double kMostViewPixels = 300'000;

template <class Grid, class ByteOf>
Raster Sample(const Grid& grid, const Lattice& lattice, const MapViewRequest& request,
              ByteOf byte_of) {
  const CellBox wanted{lattice.CellAt(ToVec2(request.south_west())),
                       lattice.CellAt(ToVec2(request.north_east()))};
  std::vector<CellBox> parts;
  CellBox box;
  grid.ForEachTile([&](const CellBox& tile) {
    const CellBox part = Overlap(tile, wanted);
    if (part.empty()) return;
    parts.push_back(part);
    box.Add(part.low);
    box.Add(part.high);
  });
  ViewPixels pixels(box, lattice);
  for (const CellBox& part : parts) pixels.Add(part, byte_of);
  return pixels.Finish();
}

}  // namespace

ViewPixels::ViewPixels(const CellBox& cells, const Lattice& lattice)
    : low_(cells.low), cell_size_(lattice.size()) {
  if (cells.empty()) return;
  stride_ =
      static_cast<int>(std::ceil(std::sqrt(cells.width() / kMostViewPixels * cells.height())));
  pixels_ = {{0, 0}, {(cells.width() - 1) / stride_, (cells.height() - 1) / stride_}};
  bytes_.resize(pixels_.area());
}

Raster ViewPixels::Finish() const {
  Raster raster;
  if (bytes_.empty()) return raster;
  *raster.mutable_corner() = ToPoint({low_.i * cell_size_, low_.j * cell_size_});
  raster.set_pixel_size_m(stride_ * cell_size_);
  raster.set_width(pixels_.width());
  raster.set_pixels(bytes_.data(), bytes_.size());
  return raster;
}

Raster TerrainOfRanks(Raster ranks) {
  constexpr std::array kByRank{TERRAIN_UNSEEN, TERRAIN_FREE, kPlants, TERRAIN_OBSTACLE,
                               TERRAIN_HOLE};
  for (char& pixel : *ranks.mutable_pixels()) pixel = static_cast<char>(kByRank.at(pixel));
  ranks.set_plants(SplitOffPlants(*ranks.mutable_pixels()));
  return ranks;
}

MapView ViewOf(const GlobalMap& map, const MapViewRequest& request) {
  MapView view;
  view.set_id(request.id());
  *view.mutable_terrain() = TerrainOfRanks(Sample(map, map.fine(), request, [&](Cell cell) {
    return RankOf(static_cast<Terrain>(map.At(cell).terrain));
  }));
  const CostMap& costs = map.costs();
  *view.mutable_costs() = Sample(costs, map.coarse(), request, [&](Cell cell) {
    // A cell that is blocked only for the search, such as a dead end's, is not shown as a wall.
    const double factor = costs.FactorAt(cell);
    return factor == kInfinity && !costs.IsWall(cell) ? kUnknownCost : CostByte(factor);
  });
  return view;
}

}  // namespace screeway
