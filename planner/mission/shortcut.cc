#include "planner/mission/shortcut.h"

#include "common/conversions.h"

namespace screeway {
namespace {

// A way round that costs less time than this is taken at once.
constexpr double kLeastSavingSeconds = 10;
constexpr int kDirections = 16;

// Whether the body could go along that line, if all that stands and could move were gone.
bool IsClear(const Config& config, const GlobalMap& map, const Movers& movers, Vec2 from, Vec2 to,
             double room) {
  CellBox box;
  box.Add(map.coarse().CellAt(from));
  box.Add(map.coarse().CellAt(to));
  const Frame line({from, Bearing(to - from)});
  const Footprint stretch{Distance(from, to), 0, 0};
  return std::ranges::none_of(
      map.HazardsIn(box.Grown(map.coarse().CellsIn(config.vehicle().width_m()))), [&](Vec2 hazard) {
        return stretch.DistanceTo(line.ToLocal(hazard)) < room && movers.At(hazard) == nullptr;
      });
}

}  // namespace

std::optional<Shortcut> FindShortcut(const Config& config, const GlobalMap& map,
                                     const Movers& movers, const Router& router, Vec2 vehicle) {
  const double cost = router.CostFrom(router.start()).cost;
  const double half_width = config.vehicle().width_m() / 2;
  Shortcut best{0, kLeastSavingSeconds};
  for (const auto& [id, one] : movers.standing()) {
    const Vec2 place = ToVec2(one.track.position());
    const double radius =
        movers.RadiusOf(one.track) + config.planner().cspace_radius_m() + map.coarse().size();
    for (int k = 0; k < kDirections && !one.sought; ++k) {
      const Vec2 beyond = place + radius * Direction(2 * kPi * k / kDirections);
      const Router::Estimate onward = router.CostFrom(map.coarse().CellAt(beyond));
      const double saving_s = (cost - Distance(vehicle, place) - radius - onward.cost) /
                              config.controller().cruise_speed_m_s();
      if (onward.exact && saving_s > best.saving_s &&
          IsClear(config, map, movers, place, beyond,
                  half_width + config.obstacle_voter().margin_m()) &&
          IsClear(config, map, movers, vehicle, place, map.fine().size())) {
        best = {id, saving_s};
      }
    }
  }
  return best.track != 0 ? std::optional(best) : std::nullopt;
}

}  // namespace screeway
