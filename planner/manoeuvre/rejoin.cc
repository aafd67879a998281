#include "planner/manoeuvre/rejoin.h"

namespace screeway {
namespace {

// A metre costs this much more for each vehicle's width from the line, up to kFarthestWidths.
constexpr double kOffLineCost = 0.6;
constexpr double kFarthestWidths = 2;

CellBox BoxAround(const Lattice& lattice, const Polyline& line, double reach) {
  CellBox box;
  for (const Vec2 point : line) box.Add(lattice.CellAt(point));
  return box.Grown(lattice.CellsIn(reach) + 1);
}

}  // namespace

void Rejoin::KeepNear(const Lattice& lattice, const Polyline& line, double corridor, double width) {
  const double reach = (corridor < kInfinity ? corridor : kFarthestWidths * width) + lattice.size();
  lattice_ = lattice;
  line_.emplace(lattice, BoxAround(lattice, line, reach), line, reach);
  corridor_ = corridor;
  width_ = width;
}

bool Rejoin::IsNear(Vec2 place) const {
  return std::ranges::any_of(entries_, [&](const PathPoint& entry) {
    return Distance(entry.pose.position, place) < reach_;
  });
}

double Rejoin::CostAt(Vec2 place) const {
  if (!line_) return 0;
  const Vec2* nearest = line_->Nearest(lattice_.CellAt(place));
  const double offset = nearest != nullptr ? Distance(*nearest, place) : kInfinity;
  if (offset > corridor_) return kInfinity;
  return kOffLineCost * std::min(offset / width_, kFarthestWidths);
}

std::vector<Cell> CellsAround(const Lattice& lattice, const Polyline& line, double distance) {
  const double reach = distance + 1.5 * lattice.size();
  const CellBox box = BoxAround(lattice, line, reach);
  const Grassfire fire(lattice, box, line, reach);
  std::vector<Cell> cells;
  box.ForEach([&](Cell cell) {
    const Vec2* nearest = fire.Nearest(cell);
    if (nearest != nullptr && Distance(*nearest, lattice.Centre(cell)) >= distance)
      cells.push_back(cell);
  });
  return cells;
}

}  // namespace screeway
