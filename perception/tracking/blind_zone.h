#pragma once

#include <optional>

#include "perception/tracking/target.h"

namespace screeway {

// The ground round the vehicle that is under the lidar's lowest beam. Whatever went in is there
// until it is seen to leave, or until the vehicle has left the place behind.
class BlindZone {
 public:
  explicit BlindZone(const Config& config) : rules_(config) {}

  void set_rules(const PeopleRules& rules) { rules_ = rules; }
  // Call it for each sweep, before the targets are updated. `seconds` have passed since the sweep
  // before.
  void MoveTo(Vec2 lidar, bool moving, double seconds);

  // Whether the ground there can be seen, and so the whole of what stands on it.
  bool ShowsGround(Vec2 place) const { return Distance(place, lidar_) > rules_.blind_radius_m; }
  // Whether something that is first seen there may have come from under the beams.
  bool IsAtEdge(Vec2 place) const;
  // For a target that gave no echo: hides it if it may be under the beams, or reveals it if it
  // cannot be any more.
  void Miss(Target& target) const;
  // If `newcomer` matches a hidden mover, it takes over that mover's id, and the hidden one ends. A
  // hidden group only shrinks by one person.
  static void Release(Target& newcomer, std::vector<Target>& targets);

  // The time since the zone's ground was last seen or vouched for.
  double unseen_s() const { return unseen_s_; }
  void set_unseen_s(double seconds) { unseen_s_ = seconds; }

 private:
  PeopleRules rules_;
  Vec2 lidar_;
  bool moving_ = false;
  double seconds_ = 0;
  std::optional<Vec2> entered_at_;  // Where the lidar was when the zone's ground was last new.
  double unseen_s_ = 0;
};

}  // namespace screeway
