#pragma once

#include "common/places/fence_lines.h"
#include "planner/route/router.h"
#include "proto/operator.pb.h"
#include "proto/planning.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Keeps the operator's orders, and decides how each goal ends: reached, or given up for a reason
// that is true.
class MissionKeeper {
 public:
  explicit MissionKeeper(const Config& config);

  // Why the orders cannot be taken; empty if they can.
  std::string FindObjection(const Orders& orders, Vec2 vehicle) const;
  // An order to follow comes with its first goal.
  void Take(std::uint64_t request_id, const Orders& orders);
  void MoveGoal(Vec2 goal);
  void LoseLeader(double time_s);
  void Resume(const Mission& saved);
  // `closed` says why there is no route, and is empty if there is one. True if a goal has ended.
  bool Update(const Pose& pose, RouteStatus route, const std::string& closed, Recovery recovery);
  bool Allows(Vec2 vehicle) const { return fence_.WhyForbidden(vehicle) == nullptr; }

  // Without a time or a route.
  const Mission& mission() const { return mission_; }
  bool under_way() const {
    return mission_.state() == MISSION_DRIVING || mission_.state() == MISSION_WAITING;
  }

 private:
  void BeginGoal(const Point& goal);
  void Judge(const Pose& pose, RouteStatus route, const std::string& closed);
  void EndGoal(double time_s);
  void Enter(MissionState state, const std::string& reason);

  MissionConfig config_;
  Mission mission_;
  FenceLines fence_;
};

// For the operator, once the orders are taken.
std::string Describe(const Orders& orders, Vec2 vehicle);

}  // namespace screeway
