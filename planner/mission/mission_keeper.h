#pragma once

#include <map>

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
  void Take(std::uint64_t request_id, const Orders& orders);
  void Resume(const Mission& saved);
  // `free_to_move` is false while something other than the terrain holds the vehicle. True if a
  // goal has ended.
  bool Update(const Pose& pose, RouteStatus route, bool free_to_move);
  // For how long it has been without a route.
  double waited_s() const { return waited_s_; }

  // Without a time or a route.
  const Mission& mission() const { return mission_; }
  bool under_way() const {
    return mission_.state() == MISSION_DRIVING || mission_.state() == MISSION_WAITING;
  }

 private:
  void BeginGoal(const Point& goal);
  void Judge(const Pose& pose, RouteStatus route, bool free_to_move);
  void EndGoal(double time_s);
  void Enter(MissionState state, const std::string& reason);
  bool BreaksNewGround(Vec2 position);

  MissionConfig config_;
  Lattice blocks_;
  Mission mission_;
  FenceLines fence_;
  std::map<Cell, int> visits_;
  Cell block_;
  std::optional<double> last_time_s_;
  double waited_s_ = 0;
  double fruitless_s_ = 0;
};

// For the operator, once the orders are taken.
std::string Describe(const Orders& orders, Vec2 vehicle);

}  // namespace screeway
