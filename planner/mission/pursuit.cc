#include "planner/mission/pursuit.h"

#include <fmt/core.h>

#include "common/conversions.h"

namespace screeway {

std::string CheckFollow(const Config& config, const Tracks& tracks, Follow& follow) {
  const Track* leader = FindTrack(tracks, follow.track());
  if (leader == nullptr)
    return fmt::format("there is no track {}; 'screeway status' lists the tracks", follow.track());
  if (leader->hidden()) return Describe(*leader) + " is out of sight";
  const PeopleRules rules(config);
  const double to_bumper = config.vehicle().front_m() - config.rangefinder().x_m();
  const double least = std::max(rules.slow_within_m, rules.stop_within_m);
  const double most = config.perception().ground_range_m() - to_bumper;
  if (follow.distance_m() == 0)
    follow.set_distance_m(
        std::max(std::min(std::ceil(rules.blind_radius_m - to_bumper) + 1, most), least));
  if (follow.distance_m() >= least && follow.distance_m() <= most) return "";
  return fmt::format("the distance must be from {:.1f} to {:.1f} m", least, most);
}

Vec2 GoalBehind(const Track& leader, const Follow& follow, Vec2 vehicle) {
  const Vec2 place = ToVec2(leader.position());
  const double short_by =
      std::max(leader.length_m(), leader.width_m()) / 2 + follow.distance_m() / 2;
  return place + AtMost(vehicle - place, short_by);
}

}  // namespace screeway
