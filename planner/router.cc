#include "planner/router.h"

namespace screeway {
namespace {

// The route ends this far inside the goal's radius, at the least.
constexpr double kGoalCellShare = 0.85;

}  // namespace

Router::Router(const Config& config, GlobalMap& map) : config_(config), map_(map) {}

void Router::SetGoal(Vec2 vehicle, Vec2 goal) {
  goal_ = goal;
  OpenOutline();
  bound_.emplace(config_.mission(), vehicle, goal);
  status_ = RouteStatus::kSearching;
}

RouteStatus Router::Update(const Pose2& vehicle) {
  for (const auto& [cell, factor] : map_.UpdateBuffers()) {
    const auto weight = static_cast<DStarLite::Weight>(
        factor == kInfinity ? DStarLite::kBlocked : std::lround(factor * DStarLite::kOpen));
    if (outline_.contains(cell)) {
      outline_[cell] = weight;
    } else {
      search_.SetWeight(cell, weight);
    }
  }
  if (!goal_) return status_;
  const std::optional<Cell> goal_cell = OpenCellNear(
      *goal_, std::max(kGoalCellShare * config_.mission().goal_radius_m(), lattice().size()));
  if (!goal_cell) return status_ = RouteStatus::kGoalInObstacle;
  if (goal_cell != goal_cell_) search_.SetGoal(*goal_cell);
  goal_cell_ = goal_cell;

  // The rear axle may stand in the C-space of something that the body is clear of.
  const std::optional<Cell> start = OpenCellNear(vehicle.position, config_.vehicle().front_m());
  if (!start) return status_ = RouteStatus::kVehicleEnclosed;
  start_ = *start;
  return status_ = SearchWithinBound();
}

RouteStatus Router::Search() {
  const double slack = config_.planner().exact_within_m() / lattice().size();
  switch (search_.Settle(start_, static_cast<DStarLite::Cost>(slack * DStarLite::kCostPerCell),
                         static_cast<int>(config_.planner().expansions_per_cycle()))) {
    case DStarLite::Outcome::kFound:
      return status_ = RouteStatus::kFound;
    case DStarLite::Outcome::kGoalEnclosed:
      return status_ = RouteStatus::kGoalEnclosed;
    case DStarLite::Outcome::kStartEnclosed:
      return status_ = RouteStatus::kVehicleEnclosed;
    case DStarLite::Outcome::kOutOfBudget:
      break;
  }
  return status_ = RouteStatus::kSearching;
}

RouteStatus Router::SearchWithinBound() {
  while (bound_ && Search() != RouteStatus::kSearching) {
    if (status_ != RouteStatus::kFound) {
      if (outline_.empty()) break;
      if (!bound_->Widen()) return RouteStatus::kDetourTooLong;
      OpenOutline();
    } else if (outline_.empty() &&
               !std::ranges::all_of(RouteFrom(start_, kInfinity),
                                    [this](Vec2 point) { return bound_->Contains(point); })) {
      CloseOutline();
    } else {
      break;
    }
  }
  return status_;
}

void Router::CloseOutline() {
  if (!bound_) return;
  for (const Cell cell : bound_->Outline(lattice())) {
    outline_.try_emplace(cell, search_.WeightOf(cell));
    search_.SetWeight(cell, DStarLite::kBlocked);
  }
}

void Router::OpenOutline() {
  for (const auto& [cell, weight] : outline_) search_.SetWeight(cell, weight);
  outline_.clear();
}

Router::Estimate Router::CostFrom(Cell cell) const {
  if (status_ != RouteStatus::kFound) return {};
  const auto [cost, exact] = search_.CostFrom(cell);
  if (cost == DStarLite::kNoPath) return {};
  return {cost * lattice().size() / DStarLite::kCostPerCell, exact};
}

double Router::FactorAt(Cell cell) const {
  const DStarLite::Weight weight = search_.WeightOf(cell);
  return weight == DStarLite::kBlocked ? kInfinity : static_cast<double>(weight) / DStarLite::kOpen;
}

std::vector<Vec2> Router::RouteFrom(Cell cell, double length) {
  std::vector<Vec2> route{lattice().Centre(cell)};
  const Estimate estimate = CostFrom(cell);
  if (!estimate.exact || estimate.cost == kInfinity) return route;
  for (auto next = search_.NextFrom(cell); next && length > 0; next = search_.NextFrom(*next)) {
    length -= Distance(route.back(), lattice().Centre(*next));
    route.push_back(lattice().Centre(*next));
  }
  return route;
}

std::optional<Cell> Router::OpenCellNear(Vec2 point, double radius) const {
  const auto in_sight = [&](Vec2 other) {
    const int steps = 2 * map_.fine().CellsIn(Distance(point, other)) + 1;
    for (int step = 0; step <= steps; ++step) {
      const Vec2 between = point + (static_cast<double>(step) / steps) * (other - point);
      if (map_.IsHazard(map_.fine().CellAt(between))) return false;
    }
    return true;
  };
  std::optional<Cell> nearest;
  CellBox::Around(lattice().CellAt(point), lattice().CellsIn(radius)).ForEach([&](Cell cell) {
    const double distance = Distance(point, lattice().Centre(cell));
    if (distance >= radius || FactorAt(cell) == kInfinity || !in_sight(lattice().Centre(cell)))
      return;
    radius = distance;
    nearest = cell;
  });
  return nearest;
}

}  // namespace screeway
