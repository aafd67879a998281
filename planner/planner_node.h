#pragma once

#include <map>

#include "common/bus/request_desk.h"
#include "common/event_loop.h"
#include "planner/manoeuvre/pilot.h"
#include "planner/mission/closure.h"
#include "planner/mission/mission_keeper.h"
#include "planner/mission/recovery_policy.h"
#include "planner/mission/shortcut.h"
#include "planner/store/map_store.h"
#include "proto/bridge.pb.h"

namespace screeway {

// Cell batches, tracks and orders in; costs, the mission's state and manoeuvres out.
class PlannerNode : public Node {
 public:
  PlannerNode(EventLoop& loop, const Config& config, MapFiles files);

  void Finish() override;

 private:
  bool IsNear(Vec2 place) const;
  bool IsNear(const CellBatch& batch) const;
  void AddCells(const CellBatch& batch);
  void AddTracks(const Tracks& tracks);
  void Locate(const VehicleState& vehicle);
  void TakeOrders(const Request& request, Reply& reply);
  void BeginGoal();
  void Register(const QueryPoints& points);
  void AnswerCosts(const CostRequest& request);
  // Tells perception what the map holds around the vehicle.
  void Remind();
  void Plan();
  // Moves the goal with the track that is followed. True while the vehicle is near enough to it.
  bool Pursue(Vec2 vehicle);
  // Finds what could move and closes the way, and gives the status of the route after that.
  RouteStatus MindMovers(Vec2 vehicle, RouteStatus route);
  // Why the vehicle does not drive its route; empty if it does.
  std::string WhyClosed() const;
  // Applies the remedy that the policy names, and gives the status of the route after it.
  RouteStatus Recover(const Pose& pose, RouteStatus route, bool free_to_move);
  void Explain(RouteStatus route);
  void UseMargins(bool narrow);
  void Steer(const Pose& pose, RouteStatus route);
  void PublishMission(RouteStatus route);
  void SaveIfDue();
  SavedMap TakeUnsaved();

  EventLoop& loop_;
  Config config_;
  MapStore store_;
  // The map to start from, until it is known where on the earth the vehicle's x and y lie.
  std::optional<SavedMap> unplaced_;
  RequestDesk desk_;
  Site site_;
  Router router_;
  Pilot pilot_;
  MissionKeeper keeper_;
  RecoveryPolicy recovery_;
  std::optional<Closure> closure_;
  std::optional<Shortcut> awaited_;  // Its saving is infinite if the route is closed.
  Tracks tracks_;                    // Kept for a perception that restarts.
  double last_cost_m_ = kInfinity;   // Of the route, in the cycle before.
  double explained_s_ = 0;
  std::map<std::string, QueryPoints> clients_;
  std::optional<Pose> pose_;
  double pose_heard_s_ = 0;
  ControllerState controller_;
  Vec2 reminded_at_;
  double last_held_s_ = 0;
  std::optional<double> first_pose_s_;
  double saved_s_ = 0;
  double save_due_s_ = kInfinity;
};

}  // namespace screeway
