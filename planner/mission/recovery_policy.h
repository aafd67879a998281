#pragma once

#include <map>
#include <optional>
#include <string>

#include "common/grid/cell.h"
#include "proto/config.pb.h"
#include "proto/planning.pb.h"

namespace screeway {

// Decides what the vehicle does when it gets no further towards a goal. It knows nothing of maps or
// paths: it is given a Situation, and names a state and a remedy. docs/planning.md has the states.
class RecoveryPolicy {
 public:
  struct Situation {
    double time_s = 0;
    Vec2 position;
    bool route_closed = false;
    // False while something other than the terrain holds the vehicle, such as an operator.
    bool free_to_move = true;
    bool at_rest = false;
    bool has_path = false;
    // The planner has closed places by its own judgement, such as ground that it could not see.
    bool has_marks = false;
    // While the way is closed: a gap that the body fits only with the least margin.
    std::optional<Vec2> narrow_gap = {};
    // Perception forbids any move, for the sake of somebody near.
    bool held = false;
    // While something that could move closes the way: how much longer the way round takes, which is
    // infinite if there is none.
    std::optional<double> way_round_s = {};
    bool mover_in_sight = true;
  };

  enum class Remedy : std::uint8_t {
    kNone,
    kNarrowMargins,
    kRestoreMargins,
    kBackAway,    // Reverse until what is ahead comes out of the blind zone.
    kChangeGear,  // For a path that the obstacle voter will not let be driven.
    kForgetMarks,
    kDoubtOldObstacles,
  };

  // Each goal needs a new policy.
  explicit RecoveryPolicy(const Config& config);

  Remedy Update(const Situation& now);
  // The vehicle has got further along a course, so ground that it drove before is no dead end.
  void NoteProgress();
  Recovery state() const { return state_; }
  // While the vehicle waits or yields: for how much longer, and what it will do then. `giving_up`
  // words what giving up means for this task. Empty in any other state.
  std::string Outlook(const std::string& giving_up) const;
  // Whether the vehicle would wait for a mover, rather than take a way round that costs that long.
  bool WouldYield(double way_round_s) const {
    return yielded_s_ < std::min(way_round_s, longest_yield_s_);
  }

 private:
  Remedy WhileOpen(const Situation& now, bool stalled);
  Remedy WhileClosed(const Situation& now, bool stalled);
  Remedy Enter(Recovery state, Remedy remedy);
  bool BreaksNewGround(Vec2 position);

  MissionConfig config_;
  Lattice blocks_;  // Visits are counted in blocks as long as the vehicle.
  bool can_reverse_;
  double longest_yield_s_;

  Recovery state_ = RECOVERY_NONE;
  std::optional<double> last_time_s_;
  double stalled_s_ = 0;
  // Both count from the last progress, so a way that flickers open does not start them afresh.
  double waited_s_ = 0;
  double fruitless_s_ = 0;
  double yielded_s_ = 0;
  double way_round_s_ = kInfinity;  // The extra time to go round the mover yielded to.
  bool held_ = false;
  std::map<Cell, int> visits_;
  Cell block_;
  int second_looks_ = 0;
  int creeping_cycles_ = 0;
  std::optional<Vec2> gap_;  // The gap to squeeze through, while the margins are narrow.
  bool reached_gap_ = false;
  bool was_closed_ = false;
  bool backed_away_ = false;
};

}  // namespace screeway
