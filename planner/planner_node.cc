#include "planner/planner_node.h"

#include <fmt/core.h>

#include "common/arcs.h"
#include "common/conversions.h"
#include "common/grid/cell_patch.h"
#include "common/io/log.h"
#include "planner/map/ground_cost.h"
#include "planner/map/map_view.h"
#include "planner/mission/pursuit.h"

namespace screeway {
namespace {

// Just after the cell batch has come.
constexpr double kPhaseSeconds = 2 / topics::kClock.rate_hz;
constexpr std::size_t kMaxClients = 64;
constexpr double kFarthestMetres = 2000;
constexpr double kLongestDoubtSeconds = 10;
constexpr std::size_t kMaxRoutePoints = 500;
// The search for the widest gap takes some tens of milliseconds, so it is not made in every cycle.
constexpr double kExplainPeriodSeconds = 3;

}  // namespace

PlannerNode::PlannerNode(EventLoop& loop, const Config& config, MapFiles files)
    : loop_(loop),
      config_(config),
      store_(std::move(files)),
      unplaced_(store_.Load()),
      desk_(loop),
      site_(config),
      router_(config, site_),
      pilot_(config, site_.map(), router_),
      keeper_(config),
      recovery_(config) {
  loop.Subscribe(topics::kPose, [this](const Pose& pose) {
    if (pose_ && !IsNear(ToPose2(pose).position) &&
        loop_.Now() < pose_heard_s_ + kLongestDoubtSeconds) {
      return loop_.Drop(topics::kPose, "it is kilometres from the one before");
    }
    pose_heard_s_ = loop_.Now();
    pose_ = pose;
    first_pose_s_ = std::min(first_pose_s_.value_or(kInfinity), pose.time_s());
  });
  loop.Subscribe(topics::kVehicle, [this](const VehicleState& vehicle) { Locate(vehicle); });
  loop.Subscribe(topics::kController,
                 [this](const ControllerState& state) { controller_ = state; });
  loop.Subscribe(topics::kCells, [this](const CellBatch& batch) { AddCells(batch); });
  loop.Subscribe(topics::kTracks, [this](const Tracks& tracks) { AddTracks(tracks); });
  loop.Subscribe(topics::kQueryPoints, [this](const QueryPoints& points) { Register(points); });
  loop.Subscribe(topics::kCostRequest,
                 [this](const CostRequest& request) { AnswerCosts(request); });
  loop.Subscribe(topics::kRequest, [this](const Request& request) {
    // While the map is about to be placed, the request will come again.
    if ((!request.has_goal() && !request.has_orders()) || (unplaced_ && pose_)) return;
    desk_.Answer(request, [&](Reply& reply) { TakeOrders(request, reply); });
  });
  loop.Subscribe(topics::kMapViewRequest, [this](const MapViewRequest& request) {
    loop_.Publish(topics::kMapView, ViewOf(site_.map(), request));
  });
  loop.Every(
      1 / topics::kMission.rate_hz, [this] { Plan(); }, kPhaseSeconds);
}

void PlannerNode::Finish() { store_.Finish(unplaced_ ? *unplaced_ : TakeUnsaved()); }

// The maps' indexes span all that is in them, so one wild place could use up the memory.
bool PlannerNode::IsNear(Vec2 place) const {
  return pose_ && Distance(place, ToPose2(*pose_).position) < kFarthestMetres;
}

bool PlannerNode::IsNear(const CellBatch& batch) const {
  const auto holds = [this](const Lattice& lattice, const CellBox& box) {
    return box.empty() || (IsNear(lattice.Centre(box.low)) && IsNear(lattice.Centre(box.high)));
  };
  CellBox changed;
  for (const CellChange& change : batch.changes()) changed.Add({change.i(), change.j()});
  const Lattice cells(batch.cell_size_m());
  return holds(cells, changed) && (!batch.has_window() || holds(cells, BoxOf(batch.window()))) &&
         (!batch.has_ground() ||
          holds(Lattice(batch.ground().block_size_m()), BoxOf(batch.ground())));
}

void PlannerNode::AddCells(const CellBatch& batch) {
  if (batch.cell_size_m() != site_.map().fine().size()) {
    return loop_.Drop(topics::kCells, "its cells are not of the configured size");
  }
  if ((batch.has_window() && !IsWhole(batch.window())) ||
      (batch.has_ground() && !IsWhole(batch.ground()))) {
    return loop_.Drop(topics::kCells, "a patch in it is not a whole rectangle");
  }
  if (!pose_) return;
  if (!IsNear(batch))
    return loop_.Drop(topics::kCells, "its cells are kilometres from the vehicle");
  site_.Add(batch);
  if (batch.number() == 1) Remind();
  if (batch.changes().empty()) return;
  save_due_s_ = std::min(save_due_s_, saved_s_ + config_.planner().save_period_s());
}

void PlannerNode::AddTracks(const Tracks& tracks) {
  if (!tracks.recalled()) return loop_.Publish(topics::kRememberedTracks, tracks_);
  const auto is_near = [this](const Track& track) { return IsNear(ToVec2(track.position())); };
  if (std::ranges::all_of(tracks.tracks(), is_near)) tracks_ = tracks;
}

// The bridge has its origin, if it is to have one, by the time that it sends a pose.
void PlannerNode::Locate(const VehicleState& vehicle) {
  if (vehicle.has_origin()) site_.SetOrigin(vehicle.origin());
  if (!unplaced_ || !pose_ || vehicle.time_s() < first_pose_s_) return;
  SavedMap saved = *std::exchange(unplaced_, std::nullopt);
  std::optional<Mission> mission;
  if (saved.has_mission()) mission = saved.mission();
  const std::optional<Frame> frame = site_.Restore(std::move(saved), ToPose2(*pose_).position);
  if (!frame) {
    LogWarning("the map is not used: it is of a place more than 100 km from here");
    return store_.KeepOldFile();
  }
  if (!mission) return;
  MoveInto(*frame, *mission);
  keeper_.Resume(*mission);
  site_.given().SetFence(mission->fence());
  if (keeper_.under_way()) BeginGoal();
}

void PlannerNode::TakeOrders(const Request& request, Reply& reply) {
  Orders orders = request.orders();
  if (request.has_goal()) *orders.add_goals() = request.goal();
  if (!pose_) return reply.set_text("nothing was set: no poses are coming");
  const Vec2 vehicle = ToPose2(*pose_).position;
  std::string objection = keeper_.FindObjection(orders, vehicle);
  if (objection.empty() && orders.has_follow()) {
    objection = CheckFollow(config_, tracks_, *orders.mutable_follow());
    if (objection.empty())
      *orders.add_goals() = ToPoint(
          GoalBehind(*FindTrack(tracks_, orders.follow().track()), orders.follow(), vehicle));
  }
  if (!objection.empty()) return reply.set_text("nothing was set: " + objection);

  keeper_.Take(request.id(), orders);
  if (orders.has_fence()) site_.given().SetFence(orders.fence());
  if (keeper_.under_way() && (!orders.goals().empty() || orders.has_fence())) BeginGoal();
  reply.set_accepted(true);
  reply.set_text(Describe(orders, vehicle));
  save_due_s_ = loop_.Now();
  SaveIfDue();
  // The controller must have the fence by the time that the operator hears of it.
  PublishMission(RouteStatus::kSearching);
}

void PlannerNode::BeginGoal() {
  recovery_ = RecoveryPolicy(config_);
  closure_.reset();
  awaited_.reset();
  UseMargins(false);
  site_.map().ForgetMarks();
  pilot_.Stand();
  router_.SetGoal(ToPose2(*pose_).position, ToVec2(keeper_.mission().goal()));
}

void PlannerNode::Register(const QueryPoints& points) {
  if (clients_.size() == kMaxClients) clients_.clear();  // Those that are alive register again.
  clients_[points.client()] = points;
}

void PlannerNode::AnswerCosts(const CostRequest& request) {
  if (!pose_) return;
  if (!IsNear(ToVec2(request.position())))
    return loop_.Drop(topics::kCostRequest, "its position is not the vehicle's");
  CostReply reply;
  reply.set_client(request.client());
  reply.set_time_s(request.time_s());
  const auto client = clients_.find(request.client());
  reply.set_registered(client != clients_.end());
  if (reply.registered()) {
    const Pose2 vehicle{ToVec2(request.position()), request.heading_rad()};
    const bool routed =
        keeper_.under_way() && router_.Repair(vehicle.position) == RouteStatus::kFound;
    const Frame frame(vehicle);
    for (const Point& point : client->second.points()) {
      const double cost =
          router_.CostFrom(router_.lattice().CellAt(frame.ToWorld(ToVec2(point)))).cost;
      reply.add_costs_m(routed && cost != kInfinity ? static_cast<float>(cost) : -1);
    }
  }
  loop_.Publish(topics::kCostReply, reply);
}

void PlannerNode::Remind() {
  if (unplaced_) return;
  reminded_at_ = ToPose2(*pose_).position;
  loop_.Publish(topics::kRemembered, site_.Remembered(reminded_at_));
}

void PlannerNode::Plan() {
  if (!pose_ || unplaced_) return;
  const Pose& pose = *pose_;
  const Vec2 vehicle = ToPose2(pose).position;
  const bool free_to_move = controller_.mode() == MODE_AUTONOMOUS && controller_.evidence_fresh();
  // The shadow of somebody who is passing must not be taken for ground that cannot be seen.
  if (!free_to_move || tracks_.holds()) last_held_s_ = loop_.Now();
  if (AtRest(pose) || Distance(vehicle, reminded_at_) > config_.perception().ground_range_m() / 4)
    Remind();
  site_.aging().MoveTo(vehicle);
  site_.influence().Follow(pose, free_to_move && keeper_.under_way());
  site_.movers().Draw(tracks_, ToPose2(pose), keeper_.mission().follow().track());
  const bool at_leader = keeper_.mission().has_follow() && Pursue(vehicle);

  if (!keeper_.under_way()) router_.KeepUp(vehicle);
  RouteStatus route = keeper_.under_way() ? router_.Update(vehicle) : RouteStatus::kNoGoal;
  if (keeper_.under_way() && keeper_.Allows(vehicle) && !at_leader)
    route = Recover(pose, MindMovers(vehicle, route), free_to_move);
  if (keeper_.Update(pose, route, WhyClosed(), recovery_.state())) {
    save_due_s_ = loop_.Now();
    site_.influence().Follow(pose, false);
    if (keeper_.under_way()) {
      BeginGoal();
      route = router_.Update(vehicle);
    }
  }
  PublishMission(route);
  if (config_.manoeuvres().enabled()) Steer(pose, route);
  SaveIfDue();
}

bool PlannerNode::Pursue(Vec2 vehicle) {
  const Follow follow = keeper_.mission().follow();
  const Track* leader = FindTrack(tracks_, follow.track());
  if (leader == nullptr) {
    keeper_.LoseLeader(loop_.Now());
    return false;
  }
  const Vec2 goal = GoalBehind(*leader, follow, vehicle);
  if (Distance(goal, router_.goal()) > config_.planner().cell_size_m() / 2) {
    keeper_.MoveGoal(goal);
    router_.SetGoal(vehicle, goal);
    pilot_.ExtendToNewGoal();
  }
  if (Distance(goal, vehicle) > follow.distance_m() + config_.vehicle().front_m()) return false;
  recovery_ = RecoveryPolicy(config_);
  closure_.reset();
  awaited_.reset();
  return true;
}

RouteStatus PlannerNode::MindMovers(Vec2 vehicle, RouteStatus route) {
  Movers& movers = site_.movers();
  const auto redraw = [&] {
    movers.Draw(tracks_, ToPose2(*pose_), keeper_.mission().follow().track());
    route = router_.Update(vehicle);
  };
  const bool detour =
      route == RouteStatus::kFound && movers.IsOvertaking() &&
      router_.CostFrom(router_.start()).cost > last_cost_m_ + config_.manoeuvres().horizon_m();
  if ((IsClosed(route) || detour) && movers.IsOvertaking()) {
    movers.StopOvertaking();
    redraw();
  }
  Explain(route);
  awaited_.reset();
  if (route == RouteStatus::kFound) {
    last_cost_m_ = router_.CostFrom(router_.start()).cost;
    awaited_ = FindShortcut(config_, site_.map(), movers, router_, vehicle);
  } else if (closure_ && closure_->track != 0) {
    awaited_ = {closure_->track, kInfinity};
  }
  if (awaited_ && recovery_.WouldYield(awaited_->saving_s) &&
      movers.Seek(awaited_->track, vehicle)) {
    awaited_.reset();
    redraw();
    closure_.reset();
    Explain(route);
  }
  return route;
}

std::string PlannerNode::WhyClosed() const {
  if (recovery_.state() == RECOVERY_GIVING_UP && tracks_.holds()) {
    const Track* track = FindTrack(tracks_, tracks_.yields_to());
    return track != nullptr
               ? Describe(*track) + " has held it up for longer than mission.wait_for_movers_s"
               : "the ground round it has long been out of sight, and nobody has vouched for it";
  }
  // A closure may be no more than the shadow of whoever holds the vehicle.
  if (recovery_.state() == RECOVERY_YIELDING && !awaited_) return "";
  if (closure_) return closure_->reason;
  const Track* track = awaited_ ? FindTrack(tracks_, awaited_->track) : nullptr;
  if (track == nullptr || recovery_.state() != RECOVERY_YIELDING) return "";
  return fmt::format("{} closes the way, and the way round takes {:.0f} s longer", Describe(*track),
                     awaited_->saving_s);
}

RouteStatus PlannerNode::Recover(const Pose& pose, RouteStatus route, bool free_to_move) {
  const Vec2 vehicle = ToPose2(pose).position;
  const Track* mover = awaited_ ? FindTrack(tracks_, awaited_->track) : nullptr;
  using Remedy = RecoveryPolicy::Remedy;
  switch (
      recovery_.Update({.time_s = pose.time_s(),
                        .position = vehicle,
                        .route_closed = IsClosed(route),
                        .free_to_move = free_to_move,
                        .at_rest = AtRest(pose),
                        .has_path = pilot_.has_path(),
                        .has_marks = site_.map().HasMarks(),
                        .narrow_gap = closure_ ? closure_->narrow_gap : std::nullopt,
                        .held = tracks_.holds() && AtRest(pose),
                        .way_round_s = awaited_ ? std::optional(awaited_->saving_s) : std::nullopt,
                        .mover_in_sight = mover == nullptr || !mover->hidden()})) {
    case Remedy::kNone:
      return route;
    case Remedy::kBackAway:
      pilot_.BackAway(pose);
      return route;
    case Remedy::kChangeGear:
      pilot_.ChangeGear();
      return route;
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
      if (!site_.aging().DoubtStale()) return route;
      break;
  }
  route = router_.Update(vehicle);
  Explain(route);
  return route;
}

void PlannerNode::Explain(RouteStatus route) {
  const bool holds =
      closure_ && (closure_->track == 0 || site_.movers().standing().contains(closure_->track));
  if (holds && IsClosed(route) && loop_.Now() < explained_s_ + kExplainPeriodSeconds) return;
  closure_ = ExplainClosure(config_, site_.map(), site_.movers(), route, ToPose2(*pose_).position,
                            router_.goal());
  explained_s_ = loop_.Now();
}

// A coarse cell's centre may be half a cell from the middle of a gap. Routes must still keep three
// quarters of a cell from a wall, or they would slip through it.
void PlannerNode::UseMargins(bool narrow) {
  const PlannerConfig& routes = config_.planner();
  const double body = config_.vehicle().width_m() / 2 + SqueezeMargin(config_);
  const double least = std::clamp(body - 0.6 * routes.cell_size_m(), 0.75 * routes.cell_size_m(),
                                  routes.cspace_radius_m());
  site_.map().SetCspaceRadius(narrow ? least : routes.cspace_radius_m());
  pilot_.SetMargin(narrow ? SqueezeMargin(config_) : config_.manoeuvres().margin_m());
}

void PlannerNode::Steer(const Pose& pose, RouteStatus route) {
  const bool awaits = awaited_ && recovery_.state() == RECOVERY_YIELDING;
  if (keeper_.under_way() && route == RouteStatus::kFound && !awaits) {
    pilot_.FollowRoute(pose, std::max(loop_.Now() - last_held_s_, 0.0));
  } else if (keeper_.under_way() && IsClosed(route) && recovery_.state() == RECOVERY_BACKING_OUT) {
    pilot_.Track(pose);
  } else {
    pilot_.Stand();
  }
  Manoeuvre manoeuvre = pilot_.ToMessage();
  manoeuvre.set_time_s(pose.time_s());
  loop_.Publish(topics::kManoeuvre, manoeuvre);
}

void PlannerNode::PublishMission(RouteStatus route) {
  Mission mission = keeper_.mission();
  mission.set_time_s(loop_.Now());
  if (keeper_.under_way() && route == RouteStatus::kFound) {
    const std::vector<Vec2> points = router_.WholeRoute();
    const std::size_t stride = points.size() / kMaxRoutePoints + 1;
    for (std::size_t k = 0; k < points.size(); ++k) {
      if (k % stride == 0 || k + 1 == points.size()) *mission.add_route() = ToPoint(points[k]);
    }
    mission.set_distance_to_go_m(LengthOf(points));
  }
  loop_.Publish(topics::kMission, mission);
}

void PlannerNode::SaveIfDue() {
  if (loop_.Now() < save_due_s_ || !store_.ReadyToSave()) return;
  store_.StartSaving(TakeUnsaved());
  saved_s_ = loop_.Now();
  save_due_s_ = kInfinity;
}

SavedMap PlannerNode::TakeUnsaved() {
  SavedMap saved = site_.TakeUnsaved();
  *saved.mutable_mission() = keeper_.mission();
  return saved;
}

}  // namespace screeway
