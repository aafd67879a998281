#pragma once

#include <optional>
#include <vector>

#include "common/event_loop.h"
#include "proto/config.pb.h"
#include "proto/planning.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Stentz and Hebert, section 2.2.3: v = (c_max - c) / (c_max - c_min), or 0 when all costs are
// equal. A negative cost, which means that no way leads to the goal, gives -1.
std::vector<float> VotesFromCosts(const std::vector<float>& costs);

// The 'goal' voter. It asks the planner for the cost from the end of each arc.
class GoalVoterNode : public Node {
 public:
  GoalVoterNode(EventLoop& loop, const Config& config);

 private:
  void AskForCosts();
  void Vote(const CostReply& reply);

  EventLoop& loop_;
  GoalVoterConfig config_;
  int arc_count_;
  QueryPoints points_;
  bool registered_ = false;
  std::optional<Pose> pose_;
};

}  // namespace screeway
