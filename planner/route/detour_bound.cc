#include "planner/route/detour_bound.h"

namespace screeway {

DetourBound::DetourBound(const MissionConfig& config, Vec2 start, Vec2 goal)
    : start_(start),
      goal_(goal),
      detour_(
          std::max(config.first_detour_m(), config.first_detour_share() * Distance(start, goal))),
      max_detour_(config.max_detour_m()) {
  detour_ = std::min(detour_, max_detour_);
  if (max_detour_ == 0) detour_ = kInfinity;
}

bool DetourBound::Contains(Vec2 point) const {
  return Distance(start_, point) + Distance(point, goal_) <= Distance(start_, goal_) + detour_;
}

std::vector<Cell> DetourBound::Outline(const Lattice& lattice) const {
  const double focus = Distance(start_, goal_) / 2;
  const double major = focus + detour_ / 2;
  const double minor = std::sqrt(major * major - focus * focus);
  const Frame frame({0.5 * (start_ + goal_), Bearing(goal_ - start_)});
  const int steps = lattice.CellsIn(2 * kPi * major) + 1;
  std::vector<Cell> cells;
  for (int step = 0; step < steps; ++step) {
    const Vec2 unit = Direction(2 * kPi * step / steps);
    cells.push_back(lattice.CellAt(frame.ToWorld({major * unit.x, minor * unit.y})));
  }
  return cells;
}

bool DetourBound::Widen() {
  if (detour_ >= max_detour_) return false;
  detour_ = std::min(2 * detour_, max_detour_);
  return true;
}

}  // namespace screeway
