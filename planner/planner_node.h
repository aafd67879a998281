#pragma once

#include <filesystem>
#include <map>

#include "common/event_loop.h"
#include "common/request_desk.h"
#include "planner/mission_keeper.h"
#include "planner/pilot.h"

namespace screeway {

// Either may be empty.
struct MapFiles {
  std::filesystem::path load;
  std::filesystem::path save;
};

// Cell batches and a goal in; costs, the mission's state and manoeuvres out.
class PlannerNode : public Node {
 public:
  PlannerNode(EventLoop& loop, const Config& config, MapFiles files);

  void Finish() override;

 private:
  void AddCells(const CellBatch& batch);
  void SetGoal(const Request& request, Reply& reply);
  void Register(const QueryPoints& points);
  void AnswerCosts(const CostRequest& request);
  void Plan();
  void PublishMission(RouteStatus route);

  EventLoop& loop_;
  Config config_;
  MapFiles files_;
  RequestDesk desk_;
  GlobalMap map_;
  Router router_;
  Pilot pilot_;
  MissionKeeper keeper_;
  std::map<std::string, QueryPoints> clients_;
  std::optional<Pose> pose_;
  ControllerState controller_;
  double last_held_s_ = 0;
};

}  // namespace screeway
