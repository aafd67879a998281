#include "planner/map/map_view.h"

#include "common/conversions.h"
#include "common/grid/cell_patch.h"

namespace screeway {
namespace {

constexpr double kMostViewPixels = 300'000;

// Each pixel has the highest of some samples, so that the work does not grow with the map.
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
  Raster raster;
  if (box.empty()) return raster;
  const int stride =
      static_cast<int>(std::ceil(std::sqrt(box.width() / kMostViewPixels * box.height())));
  const int step = (stride + 1) / 2;
  const CellBox pixels{{0, 0}, {(box.width() - 1) / stride, (box.height() - 1) / stride}};
  std::vector<std::uint8_t> bytes(pixels.area());
  for (const CellBox& part : parts) {
    for (int j = part.low.j; j <= part.high.j; j += step) {
      for (int i = part.low.i; i <= part.high.i; i += step) {
        const Cell pixel{(i - box.low.i) / stride, (j - box.low.j) / stride};
        std::uint8_t& byte = bytes[pixels.IndexOf(pixel)];
        byte = std::max(byte, byte_of(Cell{i, j}));
      }
    }
  }
  *raster.mutable_corner() = ToPoint({box.low.i * lattice.size(), box.low.j * lattice.size()});
  raster.set_pixel_size_m(stride * lattice.size());
  raster.set_width(pixels.width());
  raster.set_pixels(bytes.data(), bytes.size());
  return raster;
}

}  // namespace

MapView ViewOf(const GlobalMap& map, const MapViewRequest& request) {
  MapView view;
  view.set_id(request.id());
  // By rank, a hazard hides plants, and plants hide bare ground.
  constexpr std::array<std::uint8_t, 5> kRanks{0, 1, 3, 4, 2};
  constexpr std::array kByRank{TERRAIN_UNSEEN, TERRAIN_FREE, kPlants, TERRAIN_OBSTACLE,
                               TERRAIN_HOLE};
  Raster& terrain = *view.mutable_terrain() =
      Sample(map, map.fine(), request, [&](Cell cell) { return kRanks.at(map.At(cell).terrain); });
  for (char& pixel : *terrain.mutable_pixels()) pixel = static_cast<char>(kByRank.at(pixel));
  terrain.set_plants(SplitOffPlants(*terrain.mutable_pixels()));
  const CostMap& costs = map.costs();
  *view.mutable_costs() = Sample(costs, map.coarse(), request, [&](Cell cell) {
    // What only the search leaves out, such as a dead end, is open ground to the eye.
    const double factor = costs.FactorAt(cell);
    return factor == kInfinity && !costs.IsWall(cell) ? kUnknownCost : CostByte(factor);
  });
  return view;
}

}  // namespace screeway
