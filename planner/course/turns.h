// The shortest ways from one pose to another: those of Dubins, of Reeds and Shepp with up to three
// arcs, and skid steering's turns on the spot.
#pragma once

#include <functional>
#include <optional>

#include "common/places/fence_lines.h"
#include "planner/course/course.h"

namespace screeway {

class Config;

// How the vehicle may turn, and what each way of turning costs in metres of driving ahead.
struct TurnRules {
  explicit TurnRules(const Config& config);

  double radius;
  double reverse_cost;  // For each metre; infinite if the vehicle does not reverse.
  double gear_change_cost;
  double spot_cost;  // For each radian; infinite without skid steering.
  double stop_cost;  // Before a turn on the spot.
};

struct Turn {
  Pieces pieces;  // Each has Purpose::kLink.
  double cost = 0;
};

// The gear that the vehicle has before a turn and needs after it; true is reverse.
struct Gears {
  bool before = false;
  bool after = false;
};

using FitTest = std::function<bool(const Pieces&)>;

// The cheapest turn that costs less than `bound`, and that passes the test if there is one.
std::optional<Turn> FindTurn(const TurnRules& rules, const Pose2& from, const Pose2& to,
                             Gears gears, double bound, const FitTest& fits);

// Tells whether the body keeps its distance from a fence.
class FenceRoom {
 public:
  FenceRoom(const Config& config, FenceLines lines);

  // Nearer than this to an edge, the fence's guard would stop the vehicle at the least error.
  static double LeastClearance(const Config& config);
  // The distance that a course keeps between the body and an edge.
  double clearance() const { return clearance_; }
  bool Fits(const Pieces& pieces) const;

 private:
  FenceLines lines_;
  Footprint body_;
  double clearance_;
};

}  // namespace screeway
