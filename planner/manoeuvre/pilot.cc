#include "planner/manoeuvre/pilot.h"

#include "common/arcs.h"
#include "common/conversions.h"
#include "common/io/log.h"
#include "common/vehicle/sensor_model.h"
#include "common/vehicle/vehicle_model.h"

namespace screeway {
namespace {

// A path is planned afresh when the vehicle is this share of the margin to one side of it.
constexpr double kStrayShare = 0.4;
constexpr double kLostHeading = 0.35;
// A path is extended when less than this share of the horizon is left.
constexpr double kExtendShare = 0.8;
// While the present path is good, the search for a better one has its budget divided by this.
constexpr int kChallengerDivisor = 10;

double CostToGoal(const Path& path, bool ends_at_goal, RouteGuide& guide) {
  const PathPoint& end = path.back();
  return end.cost + (ends_at_goal ? 0 : guide.AdviceAt(Frame(end.pose), end.reverse).total);
}

}  // namespace

Pilot::Pilot(Config config, GlobalMap& map, Router& router)
    : config_(std::move(config)), map_(map), router_(router) {}

void Pilot::FollowRoute(const Pose& pose, double free_s) {
  FollowPath(pose);
  const Surroundings surroundings(config_, map_, ToPose2(pose), PlanningRadius());
  DropIfBlocked(surroundings, free_s);
  Replan(pose, surroundings, free_s > kSettleSeconds, nullptr);
}

void Pilot::Return(const Pose& pose, double free_s, const Surroundings& surroundings,
                   const Rejoin& rejoin) {
  Replan(pose, surroundings, free_s > kSettleSeconds, &rejoin);
}

void Pilot::BackAway(const Pose& pose) {
  const Pose2 here = ToPose2(pose);
  const double ring = config_.rangefinder().x_m() + 1.2 * SensorModel(config_).blind_radius_m();
  double distance = 0;
  const Lattice& coarse = map_.coarse();
  for (const Vec2 hazard :
       map_.HazardsIn(CellBox::Around(coarse.CellAt(here.position), coarse.CellsIn(ring)))) {
    const Vec2 local = Frame(here).ToLocal(hazard);
    if (std::abs(local.y) < config_.vehicle().width_m() && local.x > config_.vehicle().front_m()) {
      distance = std::max(distance, ring - local.x);
    }
  }
  const Surroundings surroundings(config_, map_, here, PlanningRadius());
  const double step = config_.manoeuvres().step_m() / kPointsPerStep;
  Path path{{here, 0, true, 0}};
  for (int k = 1; k * step < distance; ++k) {
    const Pose2 next = AlongArc(here, 0, -k * step);
    if (surroundings.hazards().RoomAt(Frame(next)) < 0) break;
    path.push_back({next, 0, true, k * step});
  }
  Adopt(path.size() > 1 ? std::move(path) : TurnToLook(here, surroundings), false);
}

Path Pilot::TurnToLook(const Pose2& here, const Surroundings& surroundings) const {
  const double bearing = Bearing(Frame(here).ToLocal(router_.goal()));
  const Vec2 ground = config_.perception().ground_range_m() / 2 * Direction(bearing);
  if (!VehicleModel(config_.vehicle()).skids() ||
      FieldOfView(config_.rangefinder()).Holds(ground, 0)) {
    return {};
  }
  const int side = bearing < 0 ? -1 : 1;
  Path path{{here}};
  for (int k = 1; k * kTurnSampleRad < std::abs(bearing); ++k) {
    const Pose2 next{here.position, here.heading + side * k * kTurnSampleRad};
    if (surroundings.hazards().RoomAt(Frame(next)) < 0) break;
    path.push_back({.pose = next, .turn = side});
  }
  return path;
}

void Pilot::ChangeGear() {
  if (!path_.empty()) only_reverse_ = !path_[1].reverse;
  Stand();
}

void Pilot::Stand() {
  if (!path_.empty()) Adopt({}, false);
}

Manoeuvre Pilot::ToMessage(const SpeedZones& zones) const {
  Manoeuvre manoeuvre;
  manoeuvre.set_number(number_);
  for (std::size_t from = 0; from + 1 < path_.size(); from = LegEnd(from)) {
    Leg& leg = *manoeuvre.add_legs();
    leg.set_reverse(path_[from + 1].reverse);
    leg.set_turn(path_[from + 1].turn != 0);
    for (std::size_t k = from, end = LegEnd(from); k <= end; ++k) {
      Waypoint& waypoint = *leg.add_waypoints();
      *waypoint.mutable_position() = ToPoint(path_[k].pose.position);
      waypoint.set_heading_rad(WrapAngle(path_[k].pose.heading));
      waypoint.set_curvature_per_m(path_[k].curvature);
      const double limit = std::min(path_[k].speed, zones.LimitAt(path_[k].pose));
      if (limit < kInfinity) waypoint.set_speed_limit_m_s(limit);
    }
  }
  return manoeuvre;
}

void Pilot::FollowPath(const Pose& pose) {
  if (!AtRest(pose)) {
    reverse_ = pose.speed_m_s() < 0 && !Turns();
    only_reverse_.reset();
  }
  passed_.clear();
  if (path_.empty()) return;
  const Pose2 here = ToPose2(pose);
  const auto apart = [&](std::size_t k) {
    return Turns() ? std::abs(WrapAngle(path_[k].pose.heading - here.heading))
                   : Distance(path_[k].pose.position, here.position);
  };
  const std::size_t end = LegEnd(0);
  while (nearest_ < end && apart(nearest_ + 1) <= apart(nearest_)) ++nearest_;

  const double margin = config_.manoeuvres().margin_m();
  const Pose2& meant = path_[nearest_].pose;
  const Vec2 error = Frame(meant).ToLocal(here.position);
  strayed_ = std::abs(error.y) > kStrayShare * margin;
  if (Norm(error) > margin + config_.manoeuvres().step_m() / kPointsPerStep / 2 ||
      std::abs(WrapAngle(here.heading - meant.heading)) > kLostHeading) {
    LogDebug(fmt::format("{:.1f} s: the vehicle has left its path", pose.time_s()));
    return Adopt({}, false);
  }
  // The follower does not set off for a leg, or the rest of one, that is as short as this.
  const double least =
      Turns() ? kTurnSampleRad / 2 : config_.manoeuvres().step_m() / kPointsPerStep / 2;
  if (AtRest(pose) && apart(end) < least && LengthOf(path_, nearest_, end) < 2 * least)
    nearest_ = end;
  passed_.assign(path_.begin(), path_.begin() + static_cast<std::ptrdiff_t>(nearest_) + 1);
  if (nearest_ == end && AtRest(pose)) {
    Path rest(path_.begin() + static_cast<std::ptrdiff_t>(end), path_.end());
    if (rest.size() > 1) reverse_ = rest[0].reverse = rest[1].reverse;
    Adopt(std::move(rest), ends_at_goal_);
  }
}

const PathPoint* Pilot::PointNear(Vec2 position) const {
  if (path_.empty()) return nullptr;
  std::size_t near = nearest_;
  const auto apart = [&](std::size_t k) { return Distance(path_[k].pose.position, position); };
  for (const std::size_t end = LegEnd(0); near < end && apart(near + 1) <= apart(near);) ++near;
  return &path_[near];
}

bool Pilot::HasRoom(const Surroundings& surroundings, const PathPoint& point, double free_s) {
  const double least = -kRoomLossShare * config_.manoeuvres().margin_m();
  const Footprint body = BodyOf(config_.vehicle());
  const Frame frame(point.pose);
  if (surroundings.blind_ground().RoomAt(frame) >= least)
    return surroundings.RoomAt(frame) >= least;
  for (const Vec2 cell : surroundings.blind_cells()) {
    if (free_s > kSettleSeconds && body.DistanceTo(frame.ToLocal(cell)) < body.half_width) {
      map_.MarkBlindSpot(map_.fine().CellAt(cell));
    }
  }
  return false;
}

void Pilot::DropIfBlocked(const Surroundings& surroundings, double free_s) {
  bool blocked = false;
  for (std::size_t k = nearest_ + 1; k < path_.size(); ++k)
    blocked |= !HasRoom(surroundings, path_[k], free_s);
  if (blocked) Adopt({}, false);
}

void Pilot::Replan(const Pose& pose, const Surroundings& surroundings, bool may_close,
                   const Rejoin* rejoin) {
  // A path that began in the middle of a turn on the spot would be out of date when it arrived.
  if (Turns() && !AtRest(pose)) return;
  const ManoeuvreConfig& rules = config_.manoeuvres();
  const SpeedAndArc motion = VehicleModel(config_.vehicle()).MotionOf(pose);
  const double speed = std::abs(motion.speed) < kRestSpeed ? 0 : std::abs(motion.speed);
  SearchStart start{{ToPose2(pose), motion.curvature, reverse_, 0}, speed, only_reverse_, rejoin};
  std::size_t handover = nearest_;
  const bool departs = !path_.empty() && path_.back().station;
  const bool joins_path = departs || (!path_.empty() && !strayed_ && speed > 0);
  if (departs) {
    handover = path_.size() - 1;
    start.point = path_.back();
    const Braking easing = VehicleModel(config_.vehicle()).Easing();
    const double lead =
        std::max(LengthOf(path_, nearest_, handover) - kHandoverSeconds * speed, 0.0);
    start.speed = handover == LegEnd(0) ? easing.SpeedAfter(speed, lead) : 0;
  } else if (joins_path) {
    while (handover < LegEnd(0) && LengthOf(path_, nearest_, handover) < kHandoverSeconds * speed) {
      ++handover;
    }
    start.point = path_[handover];
    if (handover == LegEnd(0)) start.speed = 0;
  } else if (!path_.empty()) {
    start.point.cost = path_[nearest_].cost;
  }

  const bool one_leg = !path_.empty() && LegEnd(0) + 1 == path_.size();
  const bool needed =
      path_.empty() || departs ||
      (one_leg && !ends_at_goal_ &&
       LengthOf(path_, nearest_, path_.size() - 1) < kExtendShare * rules.horizon_m());
  RouteGuide guide(config_, router_, ToPose2(pose).position,
                   PlanningRadius() - config_.vehicle().front_m());
  const int budget = static_cast<int>(rules.max_expansions()) / (needed ? 1 : kChallengerDivisor);
  SearchResult result = SearchManoeuvre(config_, surroundings, guide, start, budget);

  if (!result.complete) {
    if (!path_.empty()) return;
    LogDebug(fmt::format("{:.1f} s: no manoeuvre gets through", pose.time_s()));
    if (only_reverse_) return only_reverse_.reset();
    // A partial path that makes headway is driven, for a nearer look. Only without one is the place
    // closed.
    const double gain = guide.AdviceAt(Frame(start.point.pose), reverse_).route -
                        guide.AdviceAt(Frame(result.path.back().pose), reverse_).route;
    if (!(gain > 2 * rules.step_m())) {
      if (may_close && speed == 0) CloseRouteBeyond(result.path.back().pose, surroundings);
      return;
    }
  } else if (!needed && !(rejoin != nullptr && result.ends_at_goal)) {
    const double saving = CostToGoal(path_, ends_at_goal_, guide) -
                          CostToGoal(result.path, result.ends_at_goal, guide);
    const double hysteresis = one_leg && !path_[1].reverse ? 0 : rules.gear_change_cost_m() / 2;
    if (saving < (strayed_ ? -rules.step_m() : hysteresis + rules.step_m() / kPointsPerStep))
      return;
  }
  if (joins_path) {
    result.path.insert(result.path.begin(), path_.begin() + static_cast<std::ptrdiff_t>(nearest_),
                       path_.begin() + static_cast<std::ptrdiff_t>(handover));
  }
  Adopt(std::move(result.path), result.ends_at_goal);
}

void Pilot::CloseRouteBeyond(const Pose2& reached, const Surroundings& surroundings) {
  const Lattice& coarse = map_.coarse();
  const double length = config_.vehicle().front_m() + config_.manoeuvres().margin_m();
  std::vector<Vec2> route = router_.RouteFrom(coarse.CellAt(reached.position), length);
  if (route.size() == 1) route = router_.RouteFrom(router_.start(), length);
  // Unseen ground on the planned route is the likelier cause, and one that another look may remove.
  bool blind = false;
  for (const Vec2 cell : surroundings.blind_cells()) {
    const auto near = [&](Vec2 point) {
      return Distance(point, cell) < config_.vehicle().width_m();
    };
    if (map_.At(map_.fine().CellAt(cell)).blind_spot || std::ranges::none_of(route, near)) continue;
    map_.MarkBlindSpot(map_.fine().CellAt(cell));
    blind = true;
  }
  if (blind) return;
  LogDebug(fmt::format("closing the way at {:.0f},{:.0f}", route.back().x, route.back().y));
  CellBox::Around(coarse.CellAt(route.back()), 1).ForEach([this](Cell cell) { map_.Close(cell); });
}

void Pilot::Adopt(Path path, bool ends_at_goal) {
  path_ = path.size() > 1 ? std::move(path) : Path();
  ends_at_goal_ = ends_at_goal;
  nearest_ = 0;
  ++number_;
}

std::size_t Pilot::LegEnd(std::size_t from) const {
  std::size_t end = from + 1;
  while (end + 1 < path_.size() && path_[end + 1].reverse == path_[end].reverse &&
         path_[end + 1].turn == path_[end].turn)
    ++end;
  return end;
}

Surroundings Pilot::Survey(const Pose& pose, const FenceLines& fence) const {
  return {config_, map_, ToPose2(pose), PlanningRadius(), &fence};
}

bool Pilot::Turns() const { return !path_.empty() && path_[1].turn != 0; }

double Pilot::PlanningRadius() const { return 1.8 * config_.manoeuvres().horizon_m(); }

}  // namespace screeway
