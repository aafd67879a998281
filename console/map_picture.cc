#include "console/map_picture.h"

#include <fmt/core.h>

#include <array>

#include "common/conversions.h"
#include "common/grid/cell_patch.h"
#include "console/lettering.h"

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
  kMark,
  kHarm,
  kRim,
  kWords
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
                                              {0, 130, 90},
                                              {200, 0, 0},
                                              {245, 245, 245},
                                              {60, 75, 110}});

constexpr int kClosestGridPixels = 110;
constexpr int kDotPixels = 2;  // The side of one dot of a letter.
constexpr int kLetterPixels = 7 * kDotPixels;
constexpr int kMarginPixels = 8;
constexpr std::size_t kMostNumberedGoals = 99;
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

  // Also draws the grid's labels, and a scale bar one square long.
  void DrawGrid() {
    const Lattice grid(GridSpacing());
    box_.ForEach([&](Cell pixel) {
      if (grid.CellAt(pixels_.Centre(pixel)) != grid.CellAt(pixels_.Centre(pixel + Cell{1, 1}))) {
        Put(pixel, kGrid);
      }
    });
    const Cell corner = box_.low + Cell{kMarginPixels, kMarginPixels};
    const Cell first =
        grid.CellAt(pixels_.Centre(corner + Cell{2 * kLetterPixels, 4 * kLetterPixels})) +
        Cell{1, 1};
    const Cell last =
        grid.CellAt(pixels_.Centre(box_.high - Cell{6 * kLetterPixels, 3 * kLetterPixels}));
    const auto pixel_of = [&](int line) { return pixels_.CellsIn(line * grid.size()) + 4; };
    for (int line = first.i; line <= last.i; ++line)
      Write(fmt::format("x {:.0f}", line * grid.size()),
            {pixel_of(line), box_.high.j - kMarginPixels - kLetterPixels});
    for (int line = first.j; line <= last.j; ++line)
      Write(fmt::format("y {:.0f}", line * grid.size()), {corner.i, pixel_of(line)});
    const Cell end = corner + Cell{pixels_.CellsIn(grid.size()), 3};
    CellBox{corner, end}.ForEach([&](Cell pixel) { Put(pixel, kWords); });
    Write(fmt::format("{:.0f} m", grid.size()), corner + Cell{0, kMarginPixels});
  }

  // Writes above and to the right of `place`, but within the picture.
  void Label(Vec2 place, const std::string& text) {
    const Cell wanted = pixels_.CellAt(place) + Cell{kMarginPixels, kMarginPixels};
    const Cell most = box_.high - Cell{kDotPixels * DotsAcross(text) + 2, kLetterPixels + 2};
    Write(text, {std::min(wanted.i, most.i), std::min(wanted.j, most.j)});
  }

  void DrawCross(Vec2 centre, Colour colour) {
    for (int along = -kMarginPixels; along <= kMarginPixels; ++along) {
      for (const int side : {-1, 1})
        CellBox::Around(pixels_.CellAt(centre) + Cell{along, side * along}, 1)
            .ForEach([&](Cell pixel) { Put(pixel, colour); });
    }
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

  // 1, 2 or 5 metres, times a power of ten.
  double GridSpacing() const {
    for (double power = 1;; power *= 10) {
      for (const double spacing : {power, 2 * power, 5 * power}) {
        if (spacing >= kClosestGridPixels * pixels_.size()) return spacing;
      }
    }
  }

  void Write(const std::string& text, Cell corner) {
    for (const Cell dot : DotsOf(text)) {
      const Cell low = corner + Cell{kDotPixels * dot.i, kDotPixels * dot.j};
      const CellBox ink{low, low + Cell{kDotPixels - 1, kDotPixels - 1}};
      ink.Grown(1).ForEach([&](Cell pixel) { Put(pixel, ink.Contains(pixel) ? kWords : kRim); });
    }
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

std::string DrawMap(const SavedMap& map, const std::vector<Pose>& trajectory,
                    const MapMarks& marks) {
  std::vector<Vec2> goals;
  for (const Vec2 goal : marks.goals) {
    const auto is_there = [&](Vec2 other) { return Distance(other, goal) < 2 * map.cell_size_m(); };
    if (goals.size() > kMostNumberedGoals || std::ranges::none_of(goals, is_there))
      goals.push_back(goal);
  }
  const Lattice lattice(map.cell_size_m());
  CellBox extent;
  for (const CellPatch& patch : map.patches()) {
    ForEachSeenCell(patch, [&](Cell cell, Terrain /*terrain*/) { extent.Add(cell); });
  }
  for (const Pose& pose : trajectory) extent.Add(lattice.CellAt(ToPose2(pose).position));
  for (const Vec2 goal : goals) extent.Add(lattice.CellAt(goal));
  if (extent.empty()) extent.Add({0, 0});
  // The fence's far corners are left out, or a short drive on a large site would be a speck.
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
  for (std::size_t k = 1; k < trajectory.size(); ++k) {
    canvas.DrawLine(ToPose2(trajectory[k - 1]).position, ToPose2(trajectory[k]).position,
                    trajectory[k].speed_m_s() < 0 ? kReverse : kForward);
  }
  if (!trajectory.empty()) canvas.DrawRing(ToPose2(trajectory.front()).position, 0, 5, kMark);
  if (trajectory.size() > 1) canvas.Label(ToPose2(trajectory.front()).position, "START");
  for (std::size_t k = 0; k < goals.size(); ++k) {
    canvas.DrawRing(goals[k], 6, 9, kMark);
    if (k < kMostNumberedGoals) canvas.Label(goals[k], std::to_string(k + 1));
  }
  if (marks.harm) {
    canvas.DrawCross(*marks.harm, kHarm);
    canvas.Label(*marks.harm, "HARM");
  }
  return canvas.ToPng();
}

}  // namespace screeway
