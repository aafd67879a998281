#pragma once

#include <deque>
#include <optional>

#include "common/event_loop.h"
#include "console/outcome.h"
#include "proto/operator.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Stands in for the operator of a simulation: arms the vehicle once, gives it the goals in order,
// and says how the run ends. A goal from elsewhere takes the place of the one being driven to.
// With no goals at all it waits for such goals until it is ended.
class SimOperator : public Node {
 public:
  SimOperator(EventLoop& loop, const std::vector<Vec2>& goals, double timeout_s);

  // The first ending stands, except that a crash overrules any. The vehicle is then stopped.
  void End(const Ending& ending);

  // Whether the run has ended and the vehicle is at rest.
  bool finished() const { return finished_; }
  const std::optional<Ending>& ending() const { return ending_; }
  const std::vector<GoalResult>& results() const { return results_; }

 private:
  void Act();
  void Hear(const Reply& reply);
  void Hear(const Mission& mission);
  void Hear(const SimTruth& truth);
  void CloseGoal(Vec2 goal, const Ending& ending);
  void EndByGoals();
  Request& NewRequest();

  EventLoop& loop_;
  std::deque<Vec2> goals_;
  bool waits_for_goals_;
  double timeout_s_;
  std::optional<Request> unanswered_;
  std::uint64_t last_id_ = 0;
  std::uint64_t closed_id_ = 0;
  bool has_goal_ = false;
  bool armed_once_ = false;
  ControllerState controller_;
  std::vector<GoalResult> results_;
  std::optional<Ending> ending_;
  int rows_at_rest_ = 0;
  bool finished_ = false;
};

}  // namespace screeway
