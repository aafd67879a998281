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

  void BeginGoal();

  // Call one of these three in each cycle.
  // The router has a route. `free_s` is for how long nothing else has held the vehicle.
  void FollowRoute(const Pose& pose, double free_s);
  // There is no route. Backs away once from what is too near to be watched.
  void Watch(const Pose& pose);
  void Stand();

  // Without a time.
  Manoeuvre ToMessage() const;

 private:
  void Track(const Pose& pose);
  void NoticeStall(const Pose& pose, double free_s);
  void DropIfBlocked(const Surroundings& surroundings, bool mark_blind_spots);
  void Replan(const Pose& pose, const Surroundings& surroundings, bool may_close);
  void CloseRouteBeyond(const Pose2& reached);
  void Adopt(Path path, bool ends_at_goal);
  std::size_t LegEnd(std::size_t from) const;
  double PlanningRadius() const;

  Config config_;
  GlobalMap& map_;
  Router& router_;
  Path path_;  // It begins with the leg being driven.
  std::size_t nearest_ = 0;
  bool ends_at_goal_ = false;
  bool strayed_ = false;
  bool reverse_ = false;
  bool backed_off_ = false;
  int second_looks_ = 0;
  std::optional<bool> only_reverse_;
  double last_moved_s_ = 0;
  std::uint64_t number_ = 0;
};

}  // namespace screeway
