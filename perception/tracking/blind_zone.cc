#include "perception/tracking/blind_zone.h"

namespace screeway {
namespace {

// On uneven ground, the blind zone's edge may be this far from where it lies on level ground.
constexpr double kEdgeMetres = 1;
// Whoever cannot be seen may be walking at this speed.
constexpr double kHiddenPace = 1.2;
// A person takes up this much of a group's breadth.
constexpr double kPersonMetres = 0.7;

}  // namespace

void BlindZone::MoveTo(Vec2 lidar, bool moving, double seconds) {
  lidar_ = lidar;
  moving_ = moving;
  seconds_ = seconds;
  unseen_s_ += seconds;
  if (entered_at_ && Distance(*entered_at_, lidar) < rules_.blind_radius_m) return;
  if (entered_at_) unseen_s_ = 0;
  entered_at_ = lidar;
}

bool BlindZone::IsAtEdge(Vec2 place) const {
  return Distance(place, lidar_) < rules_.blind_radius_m + kEdgeMetres;
}

void BlindZone::Miss(Target& target) const {
  const double hiding = rules_.HidingRadius(target.height);
  const double radius = hiding > 0 ? hiding + kEdgeMetres : 0;
  Vec2 place = target.filter.position();
  // After a gap in the scans, the prediction may have crossed the whole zone.
  const Vec2 step = seconds_ * target.filter.velocity();
  if (!target.hidden && target.has_moved && Norm(step) > 0) {
    place = place - std::clamp(Dot(place - lidar_, step) / Dot(step, step), 0.0, 1.0) * step;
  }
  const bool was_hidden = target.hidden;
  const double speed = Norm(VelocityOf(target.ToTrack(target.outline)));
  target.hidden = (target.has_moved || target.could_be_person) &&
                  Distance(place, lidar_) - target.reach < radius;
  if (!target.hidden) return;
  if (!was_hidden) {
    target.pace = speed;
    target.filter = VelocityFilter(place, {}, 0, 0);
  }
  if (!target.has_moved) return;
  // Somebody who stood as the vehicle came by is taken to keep standing until the vehicle stops.
  if (!moving_) target.pace = std::max(target.pace, kHiddenPace);
  target.reach = std::min(target.reach + target.pace * seconds_, 2 * radius);
}

void BlindZone::Release(Target& newcomer, std::vector<Target>& targets) {
  Target* likeliest = nullptr;
  double least = kInfinity;
  for (Target& hidden : targets) {
    if (!hidden.hidden || !hidden.has_moved) continue;
    const double beyond = Distance(hidden.filter.position(), newcomer.first_place) - hidden.reach;
    const double unlike = std::abs(hidden.height - newcomer.height);
    // A newcomer that has not moved may be a post that has just come into sight.
    if (beyond > kEdgeMetres || unlike > (newcomer.has_moved ? 0.4 : 0.2) * hidden.height) continue;
    if (unlike < least) std::tie(least, likeliest) = std::pair(unlike, &hidden);
  }
  if (likeliest == nullptr) return;
  newcomer.has_moved = true;
  newcomer.came_out = false;
  const double breadth = likeliest->outline.longest();
  const double left = breadth - std::max(newcomer.outline.longest(), kPersonMetres);
  if (breadth < kShortestVehicleMetres && left > kPersonMetres / 2) {
    likeliest->outline.length = likeliest->outline.width = left;
    return;
  }
  newcomer.id = likeliest->id;
  likeliest->hidden = likeliest->has_moved = likeliest->could_be_person = false;
  likeliest->seen_s = -kInfinity;
}

}  // namespace screeway
