#pragma once

#include <map>

#include "planner/router.h"
#include "proto/planning.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Decides how a goal ends: reached, or given up for a reason that is true.
class MissionKeeper {
 public:
  explicit MissionKeeper(const Config& config);

  void Begin(std::uint64_t request_id, Vec2 goal);
  // `free_to_move` is false while something other than the terrain holds the vehicle.
  void Update(const Pose& pose, RouteStatus route, bool free_to_move);

  // Without a time or a route.
  const Mission& mission() const { return mission_; }
  bool under_way() const {
    return mission_.state() == MISSION_DRIVING || mission_.state() == MISSION_WAITING;
  }

 private:
  void Enter(MissionState state, const std::string& reason);
  bool BreaksNewGround(Vec2 position);

  MissionConfig config_;
  Lattice blocks_;
  Mission mission_;
  std::map<Cell, int> visits_;
  Cell block_;
  std::optional<double> last_time_s_;
  double waited_s_ = 0;
  double fruitless_s_ = 0;
};

}  // namespace screeway
