#pragma once

#include <map>

#include "common/bus/request_desk.h"
#include "common/event_loop.h"
#include "planner/map/landmark_store.h"
#include "planner/mission/link_watch.h"
#include "planner/navigator.h"
#include "planner/store/map_store.h"
#include "proto/bridge.pb.h"

namespace screeway {

// Cell batches, tracks and orders in; costs, the mission's state, manoeuvres and work out.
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
  // Review and Answer throw std::runtime_error with the reason for a refusal.
  Orders Review(Orders orders, Vec2 vehicle) const;
  void Answer(const Request& request, const Pose2& vehicle, Reply& reply);
  void Register(const QueryPoints& points);
  void AnswerCosts(const CostRequest& request);
  void SendLandmarks(const Pose& request);
  // Tells perception what the map holds around the vehicle.
  void Remind();
  void Plan();
  void MindLink(const Pose& pose);
  void PublishMission();
  void PublishWork();
  void SaveIfDue();
  SavedMap TakeUnsaved();

  EventLoop& loop_;
  Config config_;
  MapStore store_;
  // The map to start from, until it is known where on the earth the vehicle's x and y lie.
  std::optional<SavedMap> unplaced_;
  LandmarkStore landmarks_;
  bool vehicle_heard_ = false;
  RequestDesk desk_;
  Site site_;
  MissionKeeper keeper_;
  Navigator navigator_;
  LinkWatch link_;
  Tracks tracks_;  // Kept for a perception that restarts.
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
