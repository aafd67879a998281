#include "console/map_picture.h"

#include <array>

#include "common/conversions.h"
#include "common/grid/cell_patch.h"

namespace screeway {
namespace {

// Indices into kPalette. Where cells share a pixel, the later colour wins.
enum Colour : std::uint8_t {
  kUnseen,
  kFree,
  kGreenery,
  kGrid,
  kHole,
  kObstacle,
  kFence,
  kForward,
  kReverse,
  kMark
};
constexpr auto kPalette = std::to_array<Rgb>({{221, 224, 227},
                                              {255, 255, 255},
                                              {190, 225, 165},
                                              {200, 205, 210},
                                              {0, 114, 178},
                                              {25, 25, 25},
                                              {215, 25, 60},
                                              {230, 130, 0},
                                              {150, 50, 190},
                                              {0, 130, 90}});

constexpr double kGridMetres = 50;
constexpr int kClosestGridPixels = 10;
constexpr double kNearFenceMetres = 100;
constexpr int kSmallestSide = 900;
constexpr int kLargestSide = 2400;

Colour IndexOf(Terrain terrain) {
  constexpr std::array kByTerrain{kUnseen, kFree, kObstacle, kHole, kGreenery};
  return kByTerrain.at(terrain);
}

class MapCanvas {
 public:
  MapCanvas(const CellBox& cells, double cell_size)
      : cell_size_(cell_size),
        pixels_(PixelSize(std::max(cells.width(), cells.height()), cell_size)),
        box_{PixelAt(cells.low, 0), PixelAt(cells.high, 1)},
        colours_(box_.area(), kUnseen) {}

  void FillCell(Cell cell, Colour colour) {
    CellBox{PixelAt(cell, 0.01), PixelAt(cell, 0.99)}.ForEach(
        [&](Cell pixel) { Put(pixel, colour); });
  }

  void DrawGrid() {
    double spacing = kGridMetres;
    while (spacing < kClosestGridPixels * pixels_.size()) spacing *= 10;
    const Lattice grid(spacing);
    box_.ForEach([&](Cell pixel) {
      if (grid.CellAt(pixels_.Centre(pixel)) != grid.CellAt(pixels_.Centre(pixel + Cell{1, 1}))) {
        Put(pixel, kGrid);
      }
    });
  }

  // The radii are in pixels.
  void DrawRing(Vec2 centre, int inner, int outer, Colour colour) {
    CellBox::Around({0, 0}, outer).ForEach([&](Cell offset) {
      const int square = offset.i * offset.i + offset.j * offset.j;
      if (square >= inner * inner && square <= outer * outer)
        Put(pixels_.CellAt(centre) + offset, colour);
    });
  }

  void DrawLine(Vec2 from, Vec2 to, Colour colour) {
    const int steps = pixels_.CellsIn(Distance(from, to)) + 1;
    for (int step = 0; step < steps; ++step) {
      const Vec2 point = from + (static_cast<double>(step) / steps) * (to - from);
      DrawRing(point, 0, 1, colour);
      // A fence may run on far beyond the picture.
      const Cell pixel = pixels_.CellAt(point);
      step += std::max({0, box_.low.i - pixel.i, pixel.i - box_.high.i, box_.low.j - pixel.j,
                        pixel.j - box_.high.j}) /
              2;
    }
  }

  std::string ToPng() const { return EncodePng(colours_, box_.width(), kPalette); }

 private:
  static double PixelSize(int cells, double cell_size) {
    const int zoom = kSmallestSide / cells + 1;
    const int shrink = cells / kLargestSide + 1;
    return cell_size * shrink / zoom;
  }

  Cell PixelAt(Cell cell, double within) const {
    return pixels_.CellAt(cell_size_ * Vec2{cell.i + within, cell.j + within});
  }

  void Put(Cell pixel, Colour colour) {
    if (!box_.Contains(pixel)) return;
    std::uint8_t& old = colours_[box_.IndexOf(pixel)];
    old = std::max<std::uint8_t>(old, colour);
  }

  double cell_size_;
  Lattice pixels_;
  CellBox box_;
  std::vector<std::uint8_t> colours_;
};

template <class Visit>
void ForEachFenceEdge(const Fence& fence, Visit visit) {
  for (const auto* areas : {&fence.keep_in(), &fence.keep_out()}) {
    for (const Area& area : *areas) {
      for (int k = 0; k < area.corners_size(); ++k) {
        visit(ToVec2(area.corners(k)), ToVec2(area.corners((k + 1) % area.corners_size())));
      }
    }
  }
}

}  // namespace

Rgb ColourOf(Terrain terrain) { return kPalette[IndexOf(terrain)]; }

std::string DrawMap(const SavedMap& map, const std::vector<Pose>& track,
                    const std::vector<Vec2>& goals) {
  const Lattice lattice(map.cell_size_m());
  CellBox extent;
  for (const CellPatch& patch : map.patches()) {
    ForEachSeenCell(patch, [&](Cell cell, Terrain /*terrain*/) { extent.Add(cell); });
  }
  for (const Pose& pose : track) extent.Add(lattice.CellAt(ToPose2(pose).position));
  for (const Vec2 goal : goals) extent.Add(lattice.CellAt(goal));
  if (extent.empty()) extent.Add({0, 0});
  // Far corners are left out, or a short drive on a large site would be a speck.
  const CellBox near = extent.Grown(lattice.CellsIn(kNearFenceMetres));
  ForEachFenceEdge(map.mission().fence(), [&](Vec2 corner, Vec2 /*next*/) {
    if (near.Contains(lattice.CellAt(corner))) extent.Add(lattice.CellAt(corner));
  });

  MapCanvas canvas(extent.Grown(12), lattice.size());
  for (const CellPatch& patch : map.patches()) {
    ForEachSeenCell(patch,
                    [&](Cell cell, Terrain terrain) { canvas.FillCell(cell, IndexOf(terrain)); });
  }
  canvas.DrawGrid();
  ForEachFenceEdge(map.mission().fence(),
                   [&](Vec2 from, Vec2 to) { canvas.DrawLine(from, to, kFence); });
  for (std::size_t k = 1; k < track.size(); ++k) {
    canvas.DrawLine(ToPose2(track[k - 1]).position, ToPose2(track[k]).position,
                    track[k].speed_m_s() < 0 ? kReverse : kForward);
  }
  if (!track.empty()) canvas.DrawRing(ToPose2(track.front()).position, 0, 5, kMark);
  for (const Vec2 goal : goals) canvas.DrawRing(goal, 6, 9, kMark);
  return canvas.ToPng();
}

}  // namespace screeway
