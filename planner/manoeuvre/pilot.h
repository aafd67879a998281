#pragma once

#include "common/places/speed_zones.h"
#include "planner/manoeuvre/manoeuvre_search.h"
#include "proto/planning.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// After arming, the ground around the vehicle takes this long to reach the map.
inline constexpr double kSettleSeconds = 1.5;
// A new path leaves the old one this far ahead, so that the follower never meets a kink.
inline constexpr double kHandoverSeconds = 0.35;
// A path is dropped when it has lost this share of its margin.
inline constexpr double kRoomLossShare = 0.17;

// Keeps a path for the body until that path is blocked, used up or clearly beaten. Marks in the map
// the places that a point can pass and the vehicle cannot.
class Pilot {
 public:
  // Keeps references to the map and the router.
  Pilot(Config config, GlobalMap& map, Router& router);

  // Call FollowRoute, FollowPath or Stand in each cycle.
  // Keeps a path along the planned route, which the router must have. `free_s` is for how long
  // nothing but the planner has held the vehicle.
  void FollowRoute(const Pose& pose, double free_s);
  // As FollowRoute, for a detour back onto a course; call FollowPath first. The detour begins where
  // the path ends on the course.
  void Return(const Pose& pose, double free_s, const Surroundings& surroundings,
              const Rejoin& rejoin);
  // Advances along the present path, without looking for another.
  void FollowPath(const Pose& pose);
  void Stand();

  // Takes a path straight back, far enough to see the ground under the hazards ahead. If there are
  // no hazards ahead, a skid-steer vehicle turns to look towards the goal.
  void BackAway(const Pose& pose);
  // Drops the path, and begins the next one in the other gear.
  void ChangeGear();
  // Overrides manoeuvres.margin_m.
  void SetMargin(double margin) { config_.mutable_manoeuvres()->set_margin_m(margin); }
  // The path no longer ends at the goal, which has moved.
  void ExtendToNewGoal() { ends_at_goal_ = false; }
  bool has_path() const { return !path_.empty(); }

  // The points that the last FollowPath found the vehicle to have reached.
  const Path& passed() const { return passed_; }
  // The path from the vehicle on.
  Path Ahead() const {
    return {path_.begin() + static_cast<std::ptrdiff_t>(first_ahead()), path_.end()};
  }
  // Replaces the path with one that begins as Ahead() does.
  void Amend(Path ahead) { Adopt(std::move(ahead), false); }
  // The nearest point of the leg being driven; null without a path.
  const PathPoint* PointNear(Vec2 position) const;
  // Whether a point of a path that was planned still has the room that it needs.
  bool HasRoom(const Surroundings& surroundings, const PathPoint& point, double free_s);
  // True from ChangeGear until the vehicle moves.
  bool changes_gear() const { return only_reverse_.has_value(); }
  double PlanningRadius() const;
  // What a course must keep clear of, with the margin that is in use.
  Surroundings Survey(const Pose& pose, const FenceLines& fence) const;

  // The caller sets the message's time.
  Manoeuvre ToMessage(const SpeedZones& zones) const;

 private:
  void DropIfBlocked(const Surroundings& surroundings, double free_s);
  void Replan(const Pose& pose, const Surroundings& surroundings, bool may_close,
              const Rejoin* rejoin);
  // A leg keeps two points until the vehicle has come to rest at its end.
  std::size_t first_ahead() const { return path_.empty() ? 0 : std::min(nearest_, LegEnd(0) - 1); }
  // Blocks the planned route just beyond the farthest pose that the search reached, so that the
  // router looks elsewhere.
  void CloseRouteBeyond(const Pose2& reached, const Surroundings& surroundings);
  // A turn on the spot towards the goal, if the lidar cannot see the ground that way.
  Path TurnToLook(const Pose2& here, const Surroundings& surroundings) const;
  void Adopt(Path path, bool ends_at_goal);
  std::size_t LegEnd(std::size_t from) const;
  // Whether the leg being driven is a turn on the spot.
  bool Turns() const;

  Config config_;
  GlobalMap& map_;
  Router& router_;
  Path path_;  // Begins with the leg being driven.
  Path passed_;
  std::size_t nearest_ = 0;
  bool ends_at_goal_ = false;
  bool strayed_ = false;
  bool reverse_ = false;
  std::optional<bool> only_reverse_;
  std::uint64_t number_ = 0;
};

}  // namespace screeway
