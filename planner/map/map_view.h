#pragma once

#include "planner/map/global_map.h"
#include "proto/viewing.pb.h"

namespace screeway {

// A raster of some cells, of a bounded size. Each pixel has the highest of some samples, so that
// the work does not grow with the map.
class ViewPixels {
 public:
  // `cells` may be empty.
  ViewPixels(const CellBox& cells, const Lattice& lattice);

  template <class ByteOf>
  void Add(const CellBox& part, ByteOf byte_of) {
    const int step = (stride_ + 1) / 2;
    for (int j = part.low.j; j <= part.high.j; j += step) {
      for (int i = part.low.i; i <= part.high.i; i += step) {
        std::uint8_t& byte =
            bytes_[pixels_.IndexOf({(i - low_.i) / stride_, (j - low_.j) / stride_})];
        byte = std::max(byte, byte_of(Cell{i, j}));
      }
    }
  }
  Raster Finish() const;

 private:
  Cell low_;
  double cell_size_;
  int stride_ = 1;
  CellBox pixels_;
  std::vector<std::uint8_t> bytes_;
};

// Where cells share a pixel the highest rank shows: a hazard hides plants, and plants hide bare
// ground.
inline std::uint8_t RankOf(Terrain terrain) {
  return std::array<std::uint8_t, 5>{0, 1, 3, 4, 2}.at(terrain);
}
Raster TerrainOfRanks(Raster ranks);

// The part of the map that is asked for, in pixels that are large enough to be few.
MapView ViewOf(const GlobalMap& map, const MapViewRequest& request);

}  // namespace screeway
