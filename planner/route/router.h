#pragma once

#include <optional>
#include <string>
#include <vector>

#include "planner/course/polyline.h"
#include "planner/map/site.h"
#include "planner/route/dead_ends.h"
#include "planner/route/detour_bound.h"
#include "planner/route/overview.h"
#include "planner/search/grid_search.h"

namespace screeway {

enum class RouteStatus {
  kNoGoal,
  kSearching,
  kFound,
  kGoalInObstacle,
  kGoalEnclosed,
  kVehicleEnclosed,
  kDetourTooLong,
};

inline bool IsClosed(RouteStatus status) { return status > RouteStatus::kFound; }

// Planned routes and manoeuvres end within this share of the goal's radius.
inline constexpr double kGoalShare = 0.85;

// Throws InputError, which names `setting`, unless the search library has that algorithm.
void CheckAlgorithm(const std::string& name, const std::string& setting = "planner.algorithm");

// The search on the global map, in metres: the cost and the way to the goal from near the vehicle.
class Router {
 public:
  struct Estimate {
    double cost = kInfinity;  // In metres of open ground.
    bool exact = true;        // Otherwise a lower bound.
  };

  // Keeps a reference to the site. Throws InputError.
  Router(const Config& config, Site& site);

  // A radius of 0 is the configured one.
  void SetGoal(Vec2 vehicle, Vec2 goal, double radius = 0);
  double goal_radius() const { return goal_radius_; }
  Vec2 goal() const { return overview_.goal(); }

  // Takes in the map's changes, which is all there is to do without a goal.
  void KeepUp(Vec2 vehicle);
  // Takes in the map's changes, then repairs the costs around that place. Unlike Update, it never
  // widens the search or moves its target.
  RouteStatus Repair(Vec2 place);
  // Takes in the map's changes, then replans from the vehicle's cell. If no way is left, it widens
  // the search and doubts a prior map.
  RouteStatus Update(Vec2 vehicle);

  // The functions below are valid after Update. Without a planned route, every cost is infinite.
  Estimate CostFrom(Cell cell) const;
  double FactorAt(Cell cell) const;
  // The centres of the cells along the cheapest way from `cell`, for at least `length` or to its
  // end.
  std::vector<Vec2> RouteFrom(Cell cell, double length) const;
  // The planned route from the vehicle to the goal: by cells, and then by blocks if the goal is
  // far.
  std::vector<Vec2> WholeRoute() const;
  std::int64_t expansions() const { return search_.expansions(); }
  Cell start() const { return start_; }
  const Lattice& lattice() const { return map_.coarse(); }

 private:
  void BeginLeg(Vec2 vehicle);
  void TakeChanges();
  RouteStatus Search(Vec2 vehicle, std::int64_t budget);
  // CheckRoute and TryHarder return true if they changed something, so that the search must run
  // again.
  bool CheckRoute();
  bool TryHarder(Vec2 vehicle);
  void DrawBound(std::vector<Cell> outline);
  // The nearest open cell within `radius` that no hazard cuts off from `point`.
  std::optional<Cell> OpenCellNear(Vec2 point, double radius) const;

  Config config_;
  Site& site_;
  GlobalMap& map_;
  Overview overview_;
  DeadEnds dead_ends_;
  GridSearch search_;
  RouteStatus status_ = RouteStatus::kNoGoal;
  double goal_radius_ = 0;
  std::optional<Cell> goal_cell_;
  Cell start_;
  std::optional<DetourBound> bound_;  // Set once there is a goal.
  // The bound's cells. They are blocked only once the planned route has crossed them.
  std::vector<Cell> outline_;
  // Past this reading of the odometer, the first planned route has proved badly wrong.
  std::optional<double> misled_at_m_;
};

}  // namespace screeway
