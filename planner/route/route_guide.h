#pragma once

#include <vector>

#include "planner/course/turns.h"
#include "planner/route/router.h"

namespace screeway {

// D*'s costs as a heuristic for a car: the planned route's cost from a pose, plus that of turning
// onto it. A guide caches what it asks the router, so it lasts for one cycle.
class RouteGuide {
 public:
  struct Advice {
    double route = kInfinity;  // The cost for a point.
    double total = kInfinity;  // The same cost plus that of the turn.
    bool exact = false;
  };

  // Beyond `radius` from `centre`, every cost is infinite.
  RouteGuide(const Config& config, const Router& router, Vec2 centre, double radius);

  Advice AdviceAt(const Frame& pose, bool reverse);
  // The cost at the point, as a multiple of open ground's; never infinite.
  double FactorAt(Vec2 point) const;
  const TurnRules& turns() const { return turns_; }
  double goal_radius() const { return router_.goal_radius(); }
  Vec2 goal() const { return router_.goal(); }

 private:
  struct Signpost {
    float cost = -1;  // Negative until it has been asked for.
    bool exact = false;
    Vec2 direction;
  };

  const Signpost& SignpostAt(Cell cell);

  const Router& router_;
  ManoeuvreConfig config_;
  double blocked_factor_;
  TurnRules turns_;
  double look_m_;
  CellBox box_;
  std::vector<Signpost> signposts_;
};

}  // namespace screeway
