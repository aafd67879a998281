#pragma once

#include "planner/manoeuvre/manoeuvre_search.h"
#include "proto/planning.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Keeps a path for the body. It stays with one until that is blocked, used up or clearly beaten,
// and tells the map of places that a point can pass and the vehicle cannot.
class Pilot {
 public:
  // Keeps references to the map and the router.
  Pilot(Config config, GlobalMap& map, Router& router);

  // Call one of these three in each cycle.
  // The router has a route. `free_s` is for how long nothing else has held the vehicle.
  void FollowRoute(const Pose& pose, double free_s);
  // Follows the path that it has, without looking for another.
  void Track(const Pose& pose);
  void Stand();

  // Takes a path straight back, far enough to see the ground under the hazards ahead. With none
  // there, a skid-steer vehicle turns to look towards the goal.
  void BackAway(const Pose& pose);
  // Drops the path, and begins the next one in the other gear.
  void ChangeGear();
  // In place of the configured one.
  void SetMargin(double margin) { config_.mutable_manoeuvres()->set_margin_m(margin); }
  // The path no longer ends at the goal, which has moved.
  void ExtendToNewGoal() { ends_at_goal_ = false; }
  bool has_path() const { return !path_.empty(); }

  // Without a time.
  Manoeuvre ToMessage() const;

 private:
  void DropIfBlocked(const Surroundings& surroundings, bool mark_blind_spots);
  void Replan(const Pose& pose, const Surroundings& surroundings, bool may_close);
  void CloseRouteBeyond(const Pose2& reached, const Surroundings& surroundings);
  // A turn on the spot towards the goal, if the lidar cannot see the ground that way.
  Path TurnToLook(const Pose2& here, const Surroundings& surroundings) const;
  void Adopt(Path path, bool ends_at_goal);
  std::size_t LegEnd(std::size_t from) const;
  // Whether the leg being driven is a turn on the spot.
  bool Turns() const;
  double PlanningRadius() const;

  Config config_;
  GlobalMap& map_;
  Router& router_;
  Path path_;  // It begins with the leg being driven.
  std::size_t nearest_ = 0;
  bool ends_at_goal_ = false;
  bool strayed_ = false;
  bool reverse_ = false;
  std::optional<bool> only_reverse_;
  std::uint64_t number_ = 0;
};

}  // namespace screeway
