#include "planner/mission/closure.h"

#include <fmt/core.h>

#include <queue>
#include <tuple>

#include "common/vehicle/sensor_model.h"
#include "planner/map/grassfire.h"

namespace screeway {
namespace {

// In fine cells. A larger enclosure is not searched for its gaps.
constexpr int kSearchRadius = 200;

struct Gap {
  Vec2 place;
  double width = kInfinity;      // Between the centres of the blocked cells on its sides.
  const Track* track = nullptr;  // A track that stands in the gap; the width ignores it.
};

// The narrowest place on the widest way from `from` to `to`, or out of the searched square. Blind
// spots are ignored. The gap's width is infinite if it is more than twice `ample`. Near a standing
// track the room counts as `passable`, so the way leads through a track only if it must.
Gap FindBottleneck(const GlobalMap& map, const Movers& movers, Vec2 from, Vec2 to, double ample,
                   double passable) {
  const Lattice& fine = map.fine();
  const CellBox box = CellBox::Around(fine.CellAt(from), kSearchRadius);
  std::vector<Vec2> hazards =
      map.HazardsIn({map.CoarseCellOf(box.low), map.CoarseCellOf(box.high)});
  std::erase_if(hazards, [&](Vec2 hazard) { return map.At(fine.CellAt(hazard)).blind_spot; });
  std::vector<Vec2> movable;
  std::erase_if(hazards, [&](Vec2 hazard) {
    if (movers.At(hazard) == nullptr) return false;
    movable.push_back(hazard);
    return true;
  });
  const Grassfire fire(fine, box, hazards, ample);
  const Grassfire movable_fire(fine, box, movable, passable);
  const auto room_at = [&](Cell cell) {
    const Vec2* nearest = fire.Nearest(cell);
    const double room = nearest != nullptr ? Distance(*nearest, fine.Centre(cell)) : kInfinity;
    return movable_fire.Nearest(cell) != nullptr ? std::min(room, passable) : room;
  };

  // The flood always takes the roomiest cell next, so it passes a narrow place only when it must.
  std::priority_queue<std::pair<double, int>> open;
  std::vector<bool> reached(box.area());
  open.emplace(kInfinity, box.IndexOf(fine.CellAt(from)));
  double least = kInfinity;
  Cell narrowest;
  const Vec2* in_the_way = nullptr;
  for (bool left_start = false; !open.empty();) {
    const auto [room, index] = open.top();
    const Cell cell = box.CellOf(index);
    open.pop();
    // What stands beside either end is no gap on the way.
    left_start |= Distance(fine.Centre(cell), from) > ample;
    if (left_start && room < least) std::tie(least, narrowest) = std::pair(room, cell);
    // The last of the narrowest places is the one that the flood got out by.
    if (left_start && room <= least) in_the_way = movable_fire.Nearest(cell);
    if (least == 0 || !box.Grown(-1).Contains(cell) || Distance(fine.Centre(cell), to) < ample)
      break;
    for (const Cell way : kSides) {
      const int next = box.IndexOf(cell + way);
      if (!reached[next]) open.emplace(room_at(cell + way), next);
      reached[next] = true;
    }
  }
  if (least == kInfinity) return {};
  const Vec2 place = fine.Centre(narrowest);
  Gap gap{place, least == 0 ? 0 : kInfinity,
          in_the_way != nullptr ? movers.At(*in_the_way) : nullptr};
  if (least == passable) return gap;
  const Vec2 one_side = *fire.Nearest(narrowest);
  for (const Vec2 other : hazards) {
    const double width = Distance(other, one_side);
    if (width < gap.width && Dot(other - place, one_side - place) < 0)
      gap = {0.5 * (other + one_side), width, gap.track};
  }
  return gap;
}

Closure ClosedBy(const Track& track) {
  return {Describe(track) + " closes the way", std::nullopt, track.id()};
}

}  // namespace

double SqueezeMargin(const Config& config) {
  return std::lerp(config.obstacle_voter().margin_m(), config.manoeuvres().margin_m(), 0.2);
}

std::optional<Closure> ExplainClosure(const Config& config, const GlobalMap& map,
                                      const Movers& movers, RouteStatus status, Vec2 vehicle,
                                      Vec2 goal) {
  if (!IsClosed(status)) return std::nullopt;
  if (status == RouteStatus::kGoalInObstacle) {
    const Track* track = movers.At(goal);
    return track != nullptr ? ClosedBy(*track) : Closure{"the goal lies in an obstacle"};
  }
  const bool goal_side = status == RouteStatus::kGoalEnclosed;
  const double ample = config.planner().cspace_radius_m() + config.planner().cell_size_m();
  const double passable =
      config.vehicle().width_m() / 2 + config.manoeuvres().margin_m() + map.fine().size() / 2;
  const Gap gap = FindBottleneck(map, movers, goal_side ? goal : vehicle,
                                 goal_side ? vehicle : goal, ample, passable);
  const double needed = config.vehicle().width_m() + 2 * SqueezeMargin(config);
  if (gap.track != nullptr && gap.width >= needed) return ClosedBy(*gap.track);
  Closure closure{status == RouteStatus::kDetourTooLong
                      ? "no way round is left within mission.max_detour_m"
                  : goal_side ? "the goal is enclosed by obstacles, or lies in one"
                              : "the vehicle is enclosed by obstacles"};
  if (gap.width >= needed && gap.width < kInfinity && config.manoeuvres().enabled())
    closure.narrow_gap = gap.place;
  if (gap.width >= needed && map.HasBlindSpots()) {
    closure.reason = fmt::format(
        "the way leads over ground that the lidar cannot see: it is blind within {:.1f} m, and "
        "behind a crest or a drop",
        SensorModel(config).blind_radius_m());
  } else if (gap.width >= needed && map.HasMarks()) {
    closure.reason = "the vehicle cannot turn through the ways that are left";
  } else if (gap.width > config.vehicle().width_m() / 2 && gap.width < needed) {
    closure.reason += fmt::format(
        "; the widest gap, at {:.1f},{:.1f}, is about {:.1f} m wide, and the vehicle needs {:.2f} "
        "m",
        gap.place.x, gap.place.y, gap.width, needed);
  }
  return closure;
}

}  // namespace screeway
