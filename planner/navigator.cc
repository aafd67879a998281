#include "planner/navigator.h"

#include <fmt/core.h>

#include "common/arcs.h"
#include "common/conversions.h"
#include "common/vehicle/uncertainty.h"
#include "common/vehicle/vehicle_model.h"
#include "planner/mission/pursuit.h"

namespace screeway {
namespace {

constexpr std::size_t kMaxRoutePoints = 500;
// The search for the widest gap takes some tens of milliseconds, so it is not made in every cycle.
constexpr double kExplainPeriodSeconds = 3;

bool IsGoalCutOff(RouteStatus status) {
  return status == RouteStatus::kGoalInObstacle || status == RouteStatus::kGoalEnclosed;
}

}  // namespace

Navigator::Navigator(const Config& config, Site& site, MissionKeeper& keeper)
    : config_(config),
      site_(site),
      keeper_(keeper),
      router_(config, site),
      pilot_(config, site.map(), router_),
      recovery_(config) {}

void Navigator::KeepUp(Vec2 vehicle) {
  if (task_serial_ == keeper_.task_serial()) return;
  task_serial_ = keeper_.task_serial();
  course_.reset();
  detour_.reset();
  DrawCorridor({});
  route_status_ = RouteStatus::kNoGoal;
  if (!keeper_.under_way()) return;
  StartAfresh();
  pilot_.Stand();
  const Mission& mission = keeper_.mission();
  if (keeper_.course().empty())
    return router_.SetGoal(vehicle, ToVec2(mission.goal()), mission.goal_radius_m());
  course_.emplace(config_, keeper_.task(), keeper_.course(), mission.progress(), site_, pilot_);
}

void Navigator::NoteFence(Vec2 vehicle) {
  site_.given().SetFence(keeper_.mission().fence());
  zones_ = SpeedZones(config_.vehicle(), keeper_.mission().fence());
  if (!keeper_.under_way() || task_serial_ != keeper_.task_serial()) return;
  StartAfresh();
  pilot_.Stand();
  if (!course_) router_.SetGoal(vehicle, router_.goal(), router_.goal_radius());
}

void Navigator::StartAfresh() {
  ResetRecovery();
  UseMargins(false);
  site_.map().ForgetMarks();
}

void Navigator::ResetRecovery() {
  recovery_ = RecoveryPolicy(config_);
  closure_.reset();
  awaited_.reset();
}

void Navigator::Drive(const Moment& moment) {
  const Pose& pose = moment.pose;
  const Vec2 vehicle = from_ = ToPose2(pose).position;
  KeepUp(vehicle);
  FollowCorrection(pose);
  site_.aging().MoveTo(vehicle);
  // On a course, a stop or a change of gear is the plan, and no setback.
  site_.influence().Follow(pose, moment.free_to_move && keeper_.drives() && !course_);
  DrawMovers(moment);
  const bool at_leader = keeper_.mission().has_follow() && Pursue(moment);
  if (course_ && keeper_.drives()) KeepToCourse(moment);
  FindRoute();
  if (keeper_.drives() && keeper_.Allows(vehicle) && !at_leader) {
    if (Searches()) MindMovers(moment);
    Recover(moment);
  }
  TaskReport report{route_status_ == RouteStatus::kSearching, WhyClosed(moment.tracks),
                    recovery_.state()};
  if (course_ && keeper_.drives()) MindCourse(moment, report);
  keeper_.Update(pose, std::move(report));
  if (task_serial_ == keeper_.task_serial()) return;
  site_.influence().Follow(pose, false);
  KeepUp(from_ = vehicle);
  if (course_) KeepToCourse(moment);
  FindRoute();
}

// The localizer eases a correction into the pose slowly. Meanwhile the fence is widened, and the
// goal is shifted by what is left of the correction.
void Navigator::FollowCorrection(const Pose& pose) {
  site_.given().WidenFence(ExcessUncertaintyOf(pose), from_,
                           VehicleModel(config_.vehicle()).body().Reach());
  if (course_ || !keeper_.drives() || keeper_.mission().has_follow()) return;
  const Vec2 goal = keeper_.true_goal() - CorrectionOf(pose);
  if (Distance(goal, ToVec2(keeper_.mission().goal())) < config_.planner().cell_size_m() / 2)
    return;
  MoveGoal(goal, keeper_.mission().goal_radius_m());
}

void Navigator::MoveGoal(Vec2 goal, double radius) {
  keeper_.MoveGoal(goal);
  router_.SetGoal(from_, goal, radius);
  pilot_.ExtendToNewGoal();
}

Manoeuvre Navigator::Steer(const Moment& moment) {
  const bool open =
      route_status_ == RouteStatus::kFound && !(awaited_ && recovery_.state() == RECOVERY_YIELDING);
  if (course_ && keeper_.drives()) {
    // Without a detour, the vehicle drives up to the place from which one could begin.
    if (open && detour_ && detour_->rejoin && surroundings_) {
      pilot_.Return(moment.pose, moment.free_s, *surroundings_, *detour_->rejoin);
      const Path path = pilot_.Ahead();
      if (!path.empty() && std::ranges::all_of(path, IsOnCourse)) course_->LeaveEarlier();
    } else if (detour_ && recovery_.state() != RECOVERY_BACKING_OUT) {
      Path path = pilot_.Ahead();
      DropDetourAtEnd(path);
      pilot_.Amend(std::move(path));
    }
  } else if (keeper_.drives() && open) {
    pilot_.FollowRoute(moment.pose, moment.free_s);
  } else if (keeper_.drives() && IsClosed(route_status_) &&
             recovery_.state() == RECOVERY_BACKING_OUT) {
    pilot_.FollowPath(moment.pose);
  } else {
    pilot_.Stand();
  }
  return pilot_.ToMessage(zones_);
}

std::vector<float> Navigator::CostsFrom(Vec2 vehicle, const std::vector<Vec2>& points) {
  // On a course the path alone leads the way.
  std::vector<float> costs(points.size(), course_ ? 0 : -1);
  if (course_ || !keeper_.under_way() || router_.Repair(vehicle) != RouteStatus::kFound)
    return costs;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const double cost = router_.CostFrom(router_.lattice().CellAt(points[k])).cost;
    if (cost != kInfinity) costs[k] = static_cast<float>(cost);
  }
  return costs;
}

std::string Navigator::Outlook() const {
  if (!keeper_.drives()) return "";
  const Mission& mission = keeper_.mission();
  const bool keeps_to_a_line = course_ && !keeper_.task().has_goal();
  if (keeps_to_a_line && config_.mission().when_blocked() == MissionConfig::BLOCKED_WAIT)
    return recovery_.Outlook("begins to wait again");
  if (keeps_to_a_line) return recovery_.Outlook("skips this stretch, and drives on if it can");
  const bool has_more = !mission.later_goals().empty() || mission.lap() + 1 < mission.laps();
  return recovery_.Outlook(has_more ? "gives this goal up, and drives to the next" : "gives up");
}

void Navigator::AddRoute(Mission& mission) const {
  if (!keeper_.under_way() || (!course_ && route_status_ != RouteStatus::kFound)) return;
  const Polyline points = course_ ? course_->Ahead() : router_.WholeRoute();
  const std::size_t stride = points.size() / kMaxRoutePoints + 1;
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (k % stride == 0 || k + 1 == points.size()) *mission.add_route() = ToPoint(points[k]);
  }
  const Progress& progress = mission.progress();
  mission.set_distance_to_go_m(course_ ? progress.length_m() - progress.done_m()
                                       : LengthOf(points));
}

bool Navigator::IsWorking(Vec2 position) const {
  return course_ && keeper_.drives() &&
         course_->IsWorking(position, keeper_.task().cover().spacing_m());
}

bool Navigator::Pursue(const Moment& moment) {
  const Follow follow = keeper_.mission().follow();
  const Track* leader = FindTrack(moment.tracks, follow.track());
  if (leader == nullptr) {
    keeper_.LoseLeader(moment.now_s);
    return false;
  }
  const Vec2 goal = GoalBehind(*leader, follow, from_);
  if (Distance(goal, router_.goal()) > config_.planner().cell_size_m() / 2) MoveGoal(goal, 0);
  if (Distance(goal, from_) > follow.distance_m() + config_.vehicle().front_m()) return false;
  ResetRecovery();
  return true;
}

void Navigator::KeepToCourse(const Moment& moment) {
  if (!course_) return;
  site_.given().Unfold(from_, pilot_.PlanningRadius());
  const bool had_detour = detour_ && detour_->rejoin;
  surroundings_.emplace(pilot_.Survey(moment.pose, site_.given().fence()));
  detour_ = course_->Update(moment.pose, *surroundings_, moment.free_s);
  if (course_->advanced()) recovery_.NoteProgress();
  DrawCorridor(detour_ ? detour_->wall : std::vector<Cell>());
  if (!detour_) {
    closure_.reset();
    return awaited_.reset();
  }
  from_ = detour_->from;
  if (!had_detour || Distance(detour_->goal, router_.goal()) > config_.planner().cell_size_m())
    router_.SetGoal(from_, detour_->goal);
}

void Navigator::DrawCorridor(std::vector<Cell> wall) {
  if (wall == wall_) return;
  for (const Cell cell : wall_)
    site_.map().Alter(cell, [](auto& fine) { fine.beyond_corridor = false; });
  wall_ = std::move(wall);
  for (const Cell cell : wall_)
    site_.map().Alter(cell, [](auto& fine) { fine.beyond_corridor = true; });
}

void Navigator::FindRoute() {
  if (Searches() && !IsBlockedToEnd()) {
    route_status_ = router_.Update(from_);
    return;
  }
  router_.KeepUp(from_);
  route_status_ = !keeper_.drives() ? RouteStatus::kNoGoal
                  : detour_         ? RouteStatus::kGoalInObstacle
                                    : RouteStatus::kFound;
}

void Navigator::DrawMovers(const Moment& moment) {
  site_.movers().Draw(moment.tracks, ToPose2(moment.pose), keeper_.mission().follow().track());
}

void Navigator::MindMovers(const Moment& moment) {
  Movers& movers = site_.movers();
  const auto redraw = [&] {
    DrawMovers(moment);
    FindRoute();
  };
  const bool detour =
      route_status_ == RouteStatus::kFound && movers.IsOvertaking() &&
      router_.CostFrom(router_.start()).cost > last_cost_m_ + config_.manoeuvres().horizon_m();
  if ((IsClosed(route_status_) || detour) && movers.IsOvertaking()) {
    movers.StopOvertaking();
    redraw();
  }
  Explain(moment.now_s);
  awaited_.reset();
  if (route_status_ == RouteStatus::kFound) {
    last_cost_m_ = router_.CostFrom(router_.start()).cost;
    awaited_ = FindShortcut(config_, site_.map(), movers, router_, from_);
  } else if (closure_ && closure_->track != 0) {
    awaited_ = {closure_->track, kInfinity};
  }
  if (awaited_ && recovery_.WouldYield(awaited_->saving_s) &&
      movers.Seek(awaited_->track, ToPose2(moment.pose).position)) {
    awaited_.reset();
    redraw();
    closure_.reset();
    Explain(moment.now_s);
  }
}

void Navigator::Recover(const Moment& moment) {
  const Pose& pose = moment.pose;
  const Track* mover = awaited_ ? FindTrack(moment.tracks, awaited_->track) : nullptr;
  using Remedy = RecoveryPolicy::Remedy;
  switch (
      recovery_.Update({.time_s = pose.time_s(),
                        .position = ToPose2(pose).position,
                        .route_closed = IsClosed(route_status_),
                        .free_to_move = moment.free_to_move,
                        .at_rest = AtRest(pose),
                        .has_path = pilot_.has_path(),
                        .has_marks = site_.map().HasMarks(),
                        .narrow_gap = closure_ ? closure_->narrow_gap : std::nullopt,
                        .held = moment.tracks.holds() && AtRest(pose),
                        .way_round_s = awaited_ ? std::optional(awaited_->saving_s) : std::nullopt,
                        .mover_in_sight = mover == nullptr || !mover->hidden()})) {
    case Remedy::kNone:
      return;
    case Remedy::kBackAway:
      return pilot_.BackAway(pose);
    case Remedy::kChangeGear:
      return pilot_.ChangeGear();
    case Remedy::kNarrowMargins:
      UseMargins(true);
      break;
    case Remedy::kRestoreMargins:
      UseMargins(false);
      break;
    case Remedy::kForgetMarks:
      site_.map().ForgetMarks();
      break;
    case Remedy::kDoubtOldObstacles:
      if (!site_.aging().DoubtStale()) return;
      break;
  }
  FindRoute();
  Explain(moment.now_s);
}

void Navigator::MindCourse(const Moment& moment, TaskReport& report) {
  if (!course_) return;
  const bool gives_up = report.recovery == RECOVERY_GIVING_UP;
  const bool blocked_to_end = IsBlockedToEnd();
  const bool cut_off =
      !gives_up && !awaited_ && moment.free_s > kSettleSeconds && IsGoalCutOff(route_status_);
  const bool hurries = cut_off && (blocked_to_end || !course_->AimLater()) && course_->hurries();
  // A goal with a heading is given up as any other goal is.
  if (!keeper_.task().has_goal() && (gives_up || hurries)) {
    const std::string reason =
        report.closed.empty() ? "the vehicle cannot drive the ways that lead there" : report.closed;
    const bool shut_in = route_status_ == RouteStatus::kVehicleEnclosed && !course_->confined();
    report.recovery = RECOVERY_WAITING;
    if (config_.mission().when_blocked() == MissionConfig::BLOCKED_WAIT &&
        IsClosed(route_status_)) {
      if (gives_up) recovery_ = RecoveryPolicy(config_);
    } else if (blocked_to_end || shut_in || moment.tracks.holds()) {
      course_->Abandon(reason);
      report.recovery = RECOVERY_GIVING_UP;
    } else {
      course_->Skip(reason, gives_up);
      if (gives_up) StartAfresh();
    }
  }
  report.progress = course_->progress();
  report.finished = course_->finished();
  report.speed_limit = course_->speed_limit();
  report.skipped = course_->TakeSkipped();
}

void Navigator::Explain(double now_s) {
  const bool holds =
      closure_ && (closure_->track == 0 || site_.movers().standing().contains(closure_->track));
  if (holds && IsClosed(route_status_) && now_s < explained_s_ + kExplainPeriodSeconds) return;
  closure_ = ExplainClosure(config_, site_.map(), site_.movers(), route_status_, from_,
                            detour_ ? detour_->goal : router_.goal());
  explained_s_ = now_s;
  if (!closure_ || closure_->track != 0 || !course_ || keeper_.task().has_goal()) return;
  const std::string blockage =
      course_->blockage().empty() ? "the route is blocked" : course_->blockage();
  if (course_->confined()) {
    closure_->reason = fmt::format("{}, with no way round inside the corridor of {:g} m", blockage,
                                   course_->corridor());
  } else if (IsGoalCutOff(route_status_)) {
    closure_->reason = blockage + ", and what lies beyond is cut off";
  }
}

// To the search, a fence that uncertainty has widened is an obstacle like any other.
std::string Navigator::WithWidenedFence(const std::string& reason) const {
  const double widening = site_.given().fence_widening_m();
  if (widening == 0 || !keeper_.mission().has_fence()) return reason;
  const std::string margin = fmt::format(
      "the fence's margin has grown by {:.1f} m, since the position is uncertain", widening);
  const Vec2 goal = router_.goal();
  const double reach =
      widening + config_.planner().cspace_radius_m() + config_.planner().cell_size_m();
  const bool at_goal =
      std::ranges::any_of(site_.given().fence().EdgesNear(goal, reach),
                          [&](const Segment& edge) { return edge.DistanceTo(goal) < reach; });
  return (at_goal ? "the goal is too near the fence" : reason) + "; " + margin;
}

std::string Navigator::WhyClosed(const Tracks& tracks) const {
  if (recovery_.state() == RECOVERY_GIVING_UP && tracks.holds()) {
    const Track* track = FindTrack(tracks, tracks.yields_to());
    return track != nullptr
               ? Describe(*track) + " has held it up for longer than mission.wait_for_movers_s"
               : "the ground round it has long been out of sight, and nobody has vouched for it";
  }
  // A closure may be no more than the shadow of whoever holds the vehicle.
  if (recovery_.state() == RECOVERY_YIELDING && !awaited_) return "";
  if (closure_) return closure_->track != 0 ? closure_->reason : WithWidenedFence(closure_->reason);
  if (recovery_.state() == RECOVERY_GIVING_UP && !course_)
    return WithWidenedFence(kNoDrivableRoute);
  const Track* track = awaited_ ? FindTrack(tracks, awaited_->track) : nullptr;
  if (track == nullptr || recovery_.state() != RECOVERY_YIELDING) return "";
  return fmt::format("{} closes the way, and the way round takes {:.0f} s longer", Describe(*track),
                     awaited_->saving_s);
}

// A coarse cell's centre may be half a cell from the middle of a gap. The planned route must still
// keep three quarters of a cell from a wall, or it would slip through it.
void Navigator::UseMargins(bool narrow) {
  const PlannerConfig& planner = config_.planner();
  const double body = config_.vehicle().width_m() / 2 + SqueezeMargin(config_);
  const double least = std::clamp(body - 0.6 * planner.cell_size_m(), 0.75 * planner.cell_size_m(),
                                  planner.cspace_radius_m());
  site_.map().SetCspaceRadius(narrow ? least : planner.cspace_radius_m());
  pilot_.SetMargin(narrow ? SqueezeMargin(config_) : config_.manoeuvres().margin_m());
}

}  // namespace screeway
