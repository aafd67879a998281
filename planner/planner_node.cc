#include "planner/planner_node.h"

#include <fmt/core.h>

#include "common/arcs.h"
#include "common/conversions.h"
#include "common/grid/cell_patch.h"
#include "common/io/log.h"
#include "common/places/orders_check.h"
#include "planner/map/ground_cost.h"
#include "planner/map/map_placement.h"
#include "planner/map/map_view.h"
#include "planner/mission/order_review.h"
#include "planner/mission/pursuit.h"

namespace screeway {
namespace {

// The planner's cycle runs just after the cell batch has come.
constexpr double kPhaseSeconds = 2 / topics::kClock.rate_hz;
constexpr std::size_t kMaxClients = 64;
constexpr double kFarthestMetres = 2000;
// A pose that is kilometres from the last one is believed once no other has come for this long.
constexpr double kLongestPoseRefusalSeconds = 10;
constexpr double kWorkLifeSeconds = 0.5;
constexpr double kProgressPeriodSeconds = 1;

}  // namespace

PlannerNode::PlannerNode(EventLoop& loop, const Config& config, MapFiles files)
    : loop_(loop),
      config_(config),
      store_(std::move(files)),
      unplaced_(store_.Load()),
      landmarks_(unplaced_),
      desk_(loop),
      site_(config),
      keeper_(config),
      navigator_(config_, site_, keeper_),
      link_(loop, config.mission()) {
  loop.Subscribe(topics::kPose, [this](const Pose& pose) {
    if (pose_ && !IsNear(ToPose2(pose).position) &&
        loop_.Now() < pose_heard_s_ + kLongestPoseRefusalSeconds) {
      return loop_.Drop(topics::kPose, "it is kilometres from the one before");
    }
    pose_heard_s_ = loop_.Now();
    pose_ = pose;
    if (!unplaced_) keeper_.Follow(pose, Moves(controller_.mode()));
    first_pose_s_ = std::min(first_pose_s_.value_or(kInfinity), pose.time_s());
  });
  loop.Subscribe(topics::kVehicle, [this](const VehicleState& vehicle) { Locate(vehicle); });
  loop.Subscribe(topics::kController,
                 [this](const ControllerState& state) { controller_ = state; });
  loop.Subscribe(topics::kCells, [this](const CellBatch& batch) { AddCells(batch); });
  loop.Subscribe(topics::kTracks, [this](const Tracks& tracks) { AddTracks(tracks); });
  loop.Subscribe(topics::kLandmarkRequest, [this](const Pose& request) { SendLandmarks(request); });
  loop.Subscribe(topics::kQueryPoints, [this](const QueryPoints& points) { Register(points); });
  loop.Subscribe(topics::kCostRequest,
                 [this](const CostRequest& request) { AnswerCosts(request); });
  loop.Subscribe(topics::kRequest, [this](const Request& request) {
    // A request that comes just before the saved map is placed is ignored; its sender repeats it.
    const bool is_ours = request.has_goal() || request.has_orders() || request.has_preview() ||
                         request.has_command();
    if (!is_ours || (unplaced_ && pose_)) return;
    desk_.Answer(request, [&](Reply& reply) {
      try {
        if (!pose_) throw std::runtime_error("no poses are coming");
        Answer(request, ToPose2(*pose_), reply);
      } catch (const std::runtime_error& refusal) {
        reply.set_text(fmt::format("nothing was {}: {}", request.has_command() ? "changed" : "set",
                                   refusal.what()));
      }
    });
  });
  loop.Subscribe(topics::kMapViewRequest, [this](const MapViewRequest& request) {
    loop_.Publish(topics::kMapView, ViewOf(site_.map(), request));
  });
  loop.Every(
      1 / topics::kMission.rate_hz, [this] { Plan(); }, kPhaseSeconds);
  loop.Every(1 / topics::kWork.rate_hz, [this] { PublishWork(); });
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
  vehicle_heard_ = true;
  if (vehicle.has_origin()) site_.SetOrigin(vehicle.origin());
  if (!unplaced_ || !pose_ || vehicle.time_s() < first_pose_s_) return;
  SavedMap saved = *std::exchange(unplaced_, std::nullopt);
  const bool has_mission = saved.has_mission();
  SavedMap mission;
  mission.mutable_mission()->Swap(saved.mutable_mission());
  mission.mutable_plan()->Swap(saved.mutable_plan());
  mission.mutable_trail()->Swap(saved.mutable_trail());
  const std::optional<Frame> frame = site_.Restore(std::move(saved), ToPose2(*pose_).position);
  if (!frame) {
    LogWarning("the map is not used: it is of a place more than 100 km from here");
    return store_.KeepOldFile();
  }
  if (!has_mission) return;
  MoveMissionInto(*frame, mission);
  keeper_.Restore(std::move(mission), ToPose2(*pose_));
  navigator_.NoteFence(ToPose2(*pose_).position);
  navigator_.KeepUp(ToPose2(*pose_).position);
}

Orders PlannerNode::Review(Orders orders, Vec2 vehicle) const {
  if (orders.has_follow()) {
    std::string objection = FindFault(orders);
    if (objection.empty()) objection = CheckFollow(config_, tracks_, *orders.mutable_follow());
    if (!objection.empty()) throw std::runtime_error(objection);
  }
  orders = Reviewed(config_, std::move(orders), keeper_.mission().fence(), vehicle);
  if (orders.has_follow()) {
    *orders.add_tasks()->mutable_goal()->mutable_place() =
        ToPoint(GoalBehind(*FindTrack(tracks_, orders.follow().track()), orders.follow(), vehicle));
  }
  return orders;
}

void PlannerNode::Answer(const Request& request, const Pose2& vehicle, Reply& reply) {
  if (request.has_command()) {
    reply.set_text(keeper_.Obey(request.id(), request.command(), vehicle));
  } else {
    Orders orders = request.has_preview() ? request.preview() : request.orders();
    if (request.has_goal()) *orders.add_goals() = request.goal();
    orders = Review(std::move(orders), vehicle.position);
    if (request.has_preview()) {
      *reply.mutable_preview() = keeper_.PreviewOf(orders, vehicle);
    } else {
      keeper_.Take(request.id(), orders, vehicle);
      if (orders.has_fence()) navigator_.NoteFence(vehicle.position);
    }
    reply.set_text(Describe(orders, vehicle.position));
  }
  reply.set_accepted(true);
  if (request.has_preview()) return;
  navigator_.KeepUp(vehicle.position);
  save_due_s_ = loop_.Now();
  SaveIfDue();
  // The controller must have the fence, or the pause, by the time that the operator hears of it.
  PublishMission();
}

void PlannerNode::Register(const QueryPoints& points) {
  if (clients_.size() == kMaxClients) clients_.clear();  // Live clients register again.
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
    std::vector<Vec2> points;
    for (const Point& point : client->second.points())
      points.push_back(Frame(vehicle).ToWorld(ToVec2(point)));
    for (const float cost : navigator_.CostsFrom(vehicle.position, points)) reply.add_costs_m(cost);
  }
  loop_.Publish(topics::kCostReply, reply);
}

void PlannerNode::SendLandmarks(const Pose& request) {
  if (landmarks_.NeedsOrigin() && !vehicle_heard_) return;
  Landmarks landmarks = landmarks_.Near(ToPose2(request).position,
                                        2 * config_.perception().range_m(), site_.origin());
  landmarks.set_time_s(request.time_s());
  if (pose_) *landmarks.mutable_last_pose() = *pose_;
  loop_.Publish(topics::kLandmarks, landmarks);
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
  if (controller_.mode() == MODE_AUTONOMOUS) MindLink(pose);
  const Navigator::Moment moment{pose, tracks_, loop_.Now(), free_to_move,
                                 std::max(loop_.Now() - last_held_s_, 0.0)};
  const std::uint64_t task = keeper_.task_serial();
  navigator_.Drive(moment);
  // A course goes on after a restart from the progress that was saved, even on known ground.
  if (keeper_.mission().has_progress() && !AtRest(pose))
    save_due_s_ = std::min(save_due_s_, saved_s_ + kProgressPeriodSeconds);
  if (task != keeper_.task_serial()) save_due_s_ = loop_.Now();
  PublishMission();
  if (config_.manoeuvres().enabled()) {
    Manoeuvre manoeuvre = navigator_.Steer(moment);
    manoeuvre.set_time_s(pose.time_s());
    loop_.Publish(topics::kManoeuvre, manoeuvre);
  }
  SaveIfDue();
}

void PlannerNode::MindLink(const Pose& pose) {
  const MissionConfig::LinkLost action = config_.mission().when_link_is_lost();
  if (action == MissionConfig::LOST_GO_ON || !keeper_.drives() || !link_.TakeLoss()) return;
  const std::string reason = "the operator's link was lost";
  if (action == MissionConfig::LOST_STOP) {
    keeper_.Pause("paused, because " + reason);
  } else {
    keeper_.ComeHome(reason, pose);
  }
  save_due_s_ = loop_.Now();
}

void PlannerNode::PublishMission() {
  Mission mission = keeper_.mission();
  mission.set_time_s(loop_.Now());
  navigator_.AddRoute(mission);
  mission.set_outlook(navigator_.Outlook());
  loop_.Publish(topics::kMission, mission);
}

void PlannerNode::PublishWork() {
  if (!pose_) return;
  Work work;
  work.set_time_s(pose_->time_s());
  work.set_expiry_s(pose_->time_s() + kWorkLifeSeconds);
  work.set_on_row(controller_.mode() == MODE_AUTONOMOUS &&
                  navigator_.IsWorking(ToPose2(*pose_).position));
  if (keeper_.under_way()) work.set_spacing_m(keeper_.task().cover().spacing_m());
  loop_.Publish(topics::kWork, work);
}

void PlannerNode::SaveIfDue() {
  if (loop_.Now() < save_due_s_ || !store_.ReadyToSave()) return;
  store_.StartSaving(TakeUnsaved());
  saved_s_ = loop_.Now();
  save_due_s_ = kInfinity;
}

SavedMap PlannerNode::TakeUnsaved() {
  SavedMap saved = site_.TakeUnsaved();
  keeper_.AddUnsaved(saved);
  return saved;
}

}  // namespace screeway
