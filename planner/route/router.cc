#include "planner/route/router.h"

#include <fmt/format.h>

#include "common/input_error.h"
#include "common/mission_state.h"
#include "planner/search/grid_cells.h"

namespace screeway {
namespace {

// Paths over 8 neighbours are up to 8% too long.
constexpr int kNeighbours = 16;
// Rounds are limited as well as expansions, because a round may expand nothing and still take time.
constexpr int kMostRounds = 64;

GridSearch MakeSearch(const PlannerConfig& config) {
  CheckAlgorithm(config.algorithm());
  return GridSearch({.algorithm = config.algorithm(), .neighbours = kNeighbours});
}

}  // namespace

void CheckAlgorithm(const std::string& name, const std::string& setting) {
  const std::vector<std::string> names = GridSearch::Algorithms();
  if (std::ranges::count(names, name) > 0) return;
  throw InputError(fmt::format("{}: '{}' is not one of {}", setting, name, fmt::join(names, ", ")));
}

Router::Router(const Config& config, Site& site)
    : config_(config),
      site_(site),
      map_(site.map()),
      overview_(config, site.given()),
      dead_ends_(config, map_),
      search_(MakeSearch(config.planner())) {}

void Router::SetGoal(Vec2 vehicle, Vec2 goal, double radius) {
  goal_radius_ = GoalRadius(config_, radius);
  site_.aging().BeginGoal();
  misled_at_m_.reset();
  DrawBound({});
  map_.UpdateBuffers();
  overview_.SetGoal(vehicle, goal);
  BeginLeg(vehicle);
}

void Router::KeepUp(Vec2 vehicle) {
  site_.given().Unfold(vehicle, 2 * config_.manoeuvres().horizon_m());
  TakeChanges();
}

RouteStatus Router::Repair(Vec2 place) {
  KeepUp(place);
  return status_ = bound_ ? Search(place, config_.planner().expansions_per_cycle()) : status_;
}

RouteStatus Router::Update(Vec2 vehicle) {
  KeepUp(vehicle);
  if (!bound_) return status_;
  if (overview_.Advance(vehicle)) BeginLeg(vehicle);
  const std::int64_t limit = expansions() + config_.planner().expansions_per_cycle();
  for (int round = 0; round < kMostRounds; ++round) {
    TakeChanges();
    status_ = Search(vehicle, limit - expansions());
    if (status_ == RouteStatus::kSearching) break;
    if (!(status_ == RouteStatus::kFound ? CheckRoute() : TryHarder(vehicle))) {
      return status_;
    }
  }
  return status_ = RouteStatus::kSearching;
}

void Router::BeginLeg(Vec2 vehicle) {
  const Vec2 target = overview_.target();
  DrawBound({});
  bound_.emplace(config_.mission(), vehicle, target);
  // Drawing now most of the given map that the search will need saves rounds later.
  site_.given().Unfold(target, config_.planner().exact_within_m());
  site_.given().Unfold(0.5 * (vehicle + target),
                       std::min(0.6 * Distance(vehicle, target), config_.planner().fine_reach_m()));
  TakeChanges();
  dead_ends_.Shut(vehicle, target);
}

void Router::TakeChanges() {
  map_.UpdateBuffers();
  CostMap& costs = map_.costs();
  for (auto changes = costs.TakeChanges(); !changes.costs.empty() || !changes.walls.empty();
       changes = costs.TakeChanges()) {
    for (const Cell cell : changes.costs) search_.SetWeight(ToGridCell(cell), costs.FactorAt(cell));
    dead_ends_.OpenAt(changes.walls);
  }
}

RouteStatus Router::Search(Vec2 vehicle, std::int64_t budget) {
  const std::optional<Cell> goal_cell =
      OpenCellNear(overview_.target(), std::max(kGoalShare * goal_radius_, lattice().size()));
  if (!goal_cell) return RouteStatus::kGoalInObstacle;
  if (goal_cell != goal_cell_) search_.SetGoal(ToGridCell(*goal_cell));
  goal_cell_ = goal_cell;

  // The rear axle may stand in the C-space of something that the body is clear of.
  const std::optional<Cell> start = OpenCellNear(vehicle, config_.vehicle().front_m());
  if (!start) return RouteStatus::kVehicleEnclosed;
  start_ = *start;
  const double slack = config_.planner().exact_within_m() / lattice().size();
  const GridSearch::Outcome outcome = search_.Settle(ToGridCell(start_), slack, budget);
  if (outcome == GridSearch::Outcome::kFound) return RouteStatus::kFound;
  if (outcome == GridSearch::Outcome::kOutOfBudget) return RouteStatus::kSearching;
  if (!outline_.empty()) return RouteStatus::kDetourTooLong;
  return outcome == GridSearch::Outcome::kGoalEnclosed ? RouteStatus::kGoalEnclosed
                                                       : RouteStatus::kVehicleEnclosed;
}

bool Router::CheckRoute() {
  const std::vector<Vec2> route = RouteFrom(start_, kInfinity);
  if (outline_.empty() &&
      !std::ranges::all_of(route, [this](Vec2 point) { return bound_->Contains(point); })) {
    DrawBound(bound_->Outline(lattice()));
    return true;
  }
  bool unfolded = false;
  constexpr std::size_t kStride = 16;
  for (std::size_t k = 0; k < route.size(); k += kStride) {
    unfolded |= site_.given().Unfold(route[k], 4 * kStride * lattice().size());
  }
  if (!unfolded && !misled_at_m_) {
    misled_at_m_ = site_.aging().odometer_m() + 2 * LengthOf(WholeRoute());
  }
  return unfolded;
}

// The cheapest remedy comes first. A prior map that has led to a long and fruitless drive is
// doubted before the bound is widened again.
bool Router::TryHarder(Vec2 vehicle) {
  if (dead_ends_.OpenAll()) return true;
  Aging& aging = site_.aging();
  if (status_ == RouteStatus::kDetourTooLong) {
    if (aging.odometer_m() > misled_at_m_.value_or(kInfinity) && aging.DoubtPrior()) return true;
    if (bound_->Widen()) {
      DrawBound({});
      return true;
    }
  }
  if (overview_.ReachFurther(vehicle)) {
    BeginLeg(vehicle);
    return true;
  }
  return aging.DoubtPrior();
}

void Router::DrawBound(std::vector<Cell> outline) {
  for (const Cell cell : outline_) map_.costs().Clear(Layer::kBound, cell);
  outline_ = std::move(outline);
  for (const Cell cell : outline_) map_.costs().Set(Layer::kBound, cell, kBlockedCost);
}

Router::Estimate Router::CostFrom(Cell cell) const {
  if (status_ != RouteStatus::kFound) return {};
  const auto [cost, exact] = search_.CostFrom(ToGridCell(cell));
  return {cost * lattice().size(), exact};
}

double Router::FactorAt(Cell cell) const { return search_.WeightOf(ToGridCell(cell)); }

std::vector<Vec2> Router::RouteFrom(Cell cell, double length) const {
  std::vector<Vec2> route{lattice().Centre(cell)};
  if (status_ != RouteStatus::kFound) return route;
  for (auto next = search_.NextFrom(ToGridCell(cell)); next && length > 0;
       next = search_.NextFrom(*next)) {
    const Vec2 point = lattice().Centre(ToCell(*next));
    length -= Distance(route.back(), point);
    route.push_back(point);
  }
  return route;
}

std::vector<Vec2> Router::WholeRoute() const {
  std::vector<Vec2> route = RouteFrom(start_, kInfinity);
  route.insert(route.end(), overview_.route().begin() + 1, overview_.route().end());
  return route;
}

std::optional<Cell> Router::OpenCellNear(Vec2 point, double radius) const {
  std::optional<Cell> nearest;
  CellBox::Around(lattice().CellAt(point), lattice().CellsIn(radius)).ForEach([&](Cell cell) {
    const double distance = Distance(point, lattice().Centre(cell));
    if (distance >= radius || FactorAt(cell) == kInfinity ||
        !map_.InSight(point, lattice().Centre(cell)))
      return;
    radius = distance;
    nearest = cell;
  });
  return nearest;
}

}  // namespace screeway
