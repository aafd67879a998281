#include "console/search/route_picture.h"

#include "console/png.h"

namespace screeway {
namespace {

constexpr int kLeastSide = 1000;  // A smaller map gets several pixels a cell.
constexpr int kShades = 16;

// Palette indices. From kGround on come the shades of ground, and then of expanded ground.
enum Ink : std::uint8_t { kObstacle, kUnseenObstacle, kRoute, kTrajectory, kStart, kGoal, kGround };

std::vector<Rgb> Palette() {
  std::vector<Rgb> palette{{20, 20, 20},   {150, 150, 150}, {240, 110, 0},
                           {120, 30, 170}, {0, 150, 60},    {210, 0, 30}};
  for (const Rgb& lightest : {Rgb{255, 255, 255}, Rgb{185, 215, 250}}) {
    for (int shade = 0; shade < kShades; ++shade) {
      Rgb& colour = palette.emplace_back(lightest);
      for (std::uint8_t& part : colour) part -= part * shade / (2 * kShades);
    }
  }
  return palette;
}

class Canvas {
 public:
  explicit Canvas(const GridMap& map)
      : scale_(std::max(kLeastSide / std::max(map.box.width(), map.box.height()), 1)),
        box_{{0, 0}, {scale_ * map.box.width() - 1, scale_ * map.box.height() - 1}},
        from_top_(!map.origin),
        pixels_(box_.area()) {}

  void Fill(Cell cell, std::uint8_t ink) {
    const Cell low{scale_ * cell.i, scale_ * cell.j};
    Paint({low, low + Cell{scale_ - 1, scale_ - 1}}, ink);
  }

  void Dot(Vec2 cell, int radius, Ink ink) {
    Paint(CellBox::Around(Lattice(1).CellAt(scale_ * (cell + Vec2{0.5, 0.5})), radius), ink);
  }

  void Line(const std::vector<Vec2>& cells, int radius, Ink ink) {
    for (std::size_t k = 1; k < cells.size(); ++k) {
      const Vec2 way = cells[k] - cells[k - 1];
      const int steps = FloorToInt(scale_ * Norm(way)) + 1;
      for (int step = 0; step <= steps; ++step) {
        Dot(cells[k - 1] + static_cast<double>(step) / steps * way, radius, ink);
      }
    }
  }

  std::string ToPng() const { return EncodePng(pixels_, box_.width(), Palette()); }

 private:
  void Paint(const CellBox& area, std::uint8_t ink) {
    area.ForEach([&](Cell pixel) {
      if (from_top_) pixel.j = box_.high.j - pixel.j;
      if (box_.Contains(pixel)) pixels_[box_.IndexOf(pixel)] = ink;
    });
  }

  int scale_;
  CellBox box_;
  bool from_top_;
  std::vector<std::uint8_t> pixels_;
};

}  // namespace

void RoutePicture::MarkExpanded(Cell cell) {
  if (map_.box.Contains(cell)) expanded_[map_.box.IndexOf(cell)] = true;
}

std::string RoutePicture::ToPng(const std::vector<Cell>& route, Cell goal, const Sensor* sensor,
                                const std::vector<Vec2>& trajectory) const {
  Canvas canvas(map_);
  map_.box.ForEach([&](Cell cell) {
    if (map_.IsBlocked(cell)) {
      return canvas.Fill(cell, !sensor || sensor->HasSeen(cell) ? kObstacle : kUnseenObstacle);
    }
    const int shade = FloorToInt(kShades * (1 - 1 / map_.WeightOf(cell)));
    canvas.Fill(cell, kGround + shade + (expanded_[map_.box.IndexOf(cell)] ? kShades : 0));
  });
  std::vector<Vec2> middles(route.size());
  std::ranges::transform(route, middles.begin(), MiddleOf);
  canvas.Line(middles, 1, kRoute);
  canvas.Line(trajectory, 0, kTrajectory);
  canvas.Dot(middles.front(), 4, kStart);
  canvas.Dot(MiddleOf(goal), 4, kGoal);
  return canvas.ToPng();
}

}  // namespace screeway
