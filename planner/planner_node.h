#pragma once

#include <map>

#include "common/bus/request_desk.h"
#include "common/event_loop.h"
#include "planner/manoeuvre/pilot.h"
#include "planner/mission/mission_keeper.h"
#include "planner/store/map_store.h"
#include "proto/bridge.pb.h"

namespace screeway {

// Cell batches and orders in; costs, the mission's state and manoeuvres out.
class PlannerNode : public Node {
 public:
  PlannerNode(EventLoop& loop, const Config& config, MapFiles files);

  void Finish() override;

 private:
  bool IsNear(Vec2 place) const;
  bool IsNear(const CellBatch& batch) const;
  void AddCells(const CellBatch& batch);
  void Locate(const VehicleState& vehicle);
  void TakeOrders(const Request& request, Reply& reply);
  void BeginGoal();
  void Register(const QueryPoints& points);
  void AnswerCosts(const CostRequest& request);
  void Plan();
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
  std::map<std::string, QueryPoints> clients_;
  std::optional<Pose> pose_;
  double pose_heard_s_ = 0;
  ControllerState controller_;
  double last_held_s_ = 0;
  std::optional<double> first_pose_s_;
  double saved_s_ = 0;
  double save_due_s_ = kInfinity;
};

}  // namespace screeway
