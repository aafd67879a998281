#include "perception/perception_node.h"

#include <fmt/core.h>

#include "common/conversions.h"
#include "common/grid/cell_patch.h"
#include "common/io/log.h"
#include "common/vehicle/lidar_models.h"
#include "perception/terrain/ground_survey.h"

namespace screeway {
namespace {

constexpr double kLongestVotePeriodSeconds = 0.1;
// The blind ring round the vehicle is taken as free only once whatever stands in it has had time to
// be confirmed.
constexpr int kSweepsBeforeTrust = 3;
// A planner that keeps no tracks never answers, so perception waits only this long for it.
constexpr double kRecallSeconds = 2;
// The batch follows the scan by a clock tick, so that it includes that scan on either event loop.
constexpr double kBatchPhaseSeconds = 1 / topics::kClock.rate_hz;

}  // namespace

PerceptionNode::PerceptionNode(EventLoop& loop, const Config& config)
    : loop_(loop),
      config_(config),
      grip_(config),
      ride_(config),
      map_(config),
      tracker_(config),
      voter_(config),
      track_voter_(config),
      desk_(loop),
      batcher_(config) {
  for (const std::string& name : LidarNames(config)) {
    lidars_.try_emplace(
        name, loop, WithLidar(config, name),
        [this](const Scan& scan, const PoseHistory& motion) { AddScan(scan, motion); });
  }
  loop.Subscribe(topics::kPose, [this](const Pose& pose) {
    pose_ = pose;
    grip_.Add(pose);
    ride_.Add(pose);
    for (auto& [name, lidar] : lidars_) lidar.queue().Add(pose);
  });
  loop.Subscribe(topics::kSetPoint, [this](const SetPoint& set_point) { grip_.Add(set_point); });
  loop.Subscribe(topics::kScan, [this](const Scan& scan) {
    const auto lidar = lidars_.find(scan.sensor());
    if (lidar == lidars_.end()) return loop_.Drop(topics::kScan, "its lidar is not configured");
    lidar->second.queue().Add(scan);
  });
  loop.Subscribe(topics::kRemembered, [this](const CellPatch& patch) { Remember(patch); });
  loop.Subscribe(topics::kMission, [this](const Mission& mission) {
    if (mission.recovery() == RECOVERY_CREEPING_OVER_CREST) map_.AssumeGroundBehindCrests();
    track_voter_.SetLeader(mission.follow());
  });
  loop.Subscribe(topics::kManoeuvre, [this](const Manoeuvre& path) { track_voter_.SetPath(path); });
  loop.Subscribe(topics::kRememberedTracks,
                 [this](const Tracks& tracks) { tracker_.Recall(tracks); });
  loop.Subscribe(topics::kRequest, [this](const Request& request) {
    if (request.vouch()) desk_.Answer(request, [this](Reply& reply) { Vouch(reply); });
  });
  loop.Subscribe(topics::kController, [this](const ControllerState& state) { Hear(state); });
  loop.Every(1 / topics::kClock.rate_hz, [this] {
    if (std::abs(loop_.Now() - vote_time_s_) >= kLongestVotePeriodSeconds - 1e-6) Vote();
  });
  loop.Every(
      config.perception().batch_period_s(), [this] { SendBatch(); }, kBatchPhaseSeconds);
}

void PerceptionNode::AddScan(const Scan& scan, const PoseHistory& motion) {
  LidarInput& lidar = lidars_.at(scan.sensor());
  if (!lidar.Load(scan, motion, pose_)) return;
  // Another lidar's scan may be a little newer. One that is much newer is from before a replay's
  // seek.
  const double lead_s = scan_time_s_.value_or(scan.time_s()) - scan.time_s();
  if (lead_s <= 0 || lead_s > config_.obstacle_voter().max_scan_age_s())
    scan_time_s_ = scan.time_s();
  map_.Add(lidar.sweep(), ToPose2(pose_), lidar.sweeps() > kSweepsBeforeTrust && MayTrustRing());
  tracker_.Add(lidar.sweep(), PeersOf(lidar), map_);
  tracks_ = tracker_.Report();
  map_.AddVehicle(ToPose2(pose_));
  if (early_patch_) Remember(*std::exchange(early_patch_, std::nullopt));
  Vote();
  loop_.Publish(topics::kTracks, tracks_);
}

Tracker::Peers PerceptionNode::PeersOf(const LidarInput& lidar) const {
  std::vector<const LidarInput*> others;
  bool leads = true;
  for (const auto& [name, other] : lidars_) {
    if (&other == &lidar) {
      leads = others.empty();
    } else if (other.sectors().Works(*scan_time_s_)) {
      others.push_back(&other);
    }
  }
  const auto see = [others, frame = Frame(ToPose2(pose_))](Vec2 place, double height) {
    return std::ranges::any_of(
        others, [&](const LidarInput* other) { return other->Sees(frame.ToLocal(place), height); });
  };
  return {leads ? &lidar.people() : nullptr, see};
}

void PerceptionNode::Remember(const CellPatch& patch) {
  if (!IsWhole(patch)) return loop_.Drop(topics::kRemembered, "it is not a rectangle of terrain");
  // Before the first scan the map has no window.
  if (!scan_time_s_) {
    early_patch_ = patch;
    return;
  }
  map_.Remember(patch);
  const CellBox box = BoxOf(patch);
  remembered_middle_ = CellBox::Around(box.low + Cell{box.width() / 2, box.height() / 2}, 2);
}

// Arming vouches for the ground round the vehicle, but not against somebody who was seen to go
// there.
void PerceptionNode::Hear(const ControllerState& state) {
  const bool armed_anew = controller_.time_s() > 0 && state.arming() != controller_.arming();
  if (armed_anew && state.mode() == MODE_AUTONOMOUS && state.has_armed_at())
    tracker_.VouchForGround();
  controller_ = state;
}

void PerceptionNode::Vouch(Reply& reply) {
  if (!tracks_.recalled()) {
    return reply.set_text("nothing was vouched for: perception needs both scans and the planner");
  }
  reply.set_accepted(true);
  reply.set_text(fmt::format(
      "the blind zone counts as clear; hidden tracks that were forgotten: {}", tracker_.Vouch()));
  LogInfo(reply.text());
}

// The blind ring is taken as free only where the vehicle was armed, and only once the planner has
// sent what it remembers there.
bool PerceptionNode::MayTrustRing() const {
  const Vec2 position = ToPose2(pose_).position;
  return controller_.mode() == MODE_AUTONOMOUS && controller_.has_armed_at() &&
         Distance(ToVec2(controller_.armed_at()), position) < config_.perception().cell_size_m() &&
         remembered_middle_.Contains(map_.lattice().CellAt(position));
}

void PerceptionNode::SendBatch() {
  if (!scan_time_s_) return;
  const Vec2 position = ToPose2(pose_).position;
  CellBatch batch = batcher_.Next(*scan_time_s_, position, map_);
  *batch.mutable_ground() = SurveyGround(map_);
  loop_.Publish(topics::kCells, batch);
}

// The remembered ground may arrive before the remembered tracks that are hidden on it, so the
// vehicle stands until those have come.
void PerceptionNode::HoldUntilRecalled(Votes& votes) {
  if (!first_vote_s_) first_vote_s_ = vote_time_s_;
  if (tracks_.recalled() || std::abs(vote_time_s_ - *first_vote_s_) > kRecallSeconds) return;
  for (ArcVotes* arcs : {votes.mutable_forward(), votes.mutable_reverse()})
    std::ranges::fill(*arcs->mutable_speed_limits_m_s(), 0);
  if (votes.has_turn()) std::ranges::fill(*votes.mutable_turn()->mutable_speed_limits_m_s(), 0);
  votes.set_reason("perception has just started, and asks the planner who is in the blind zone");
}

void PerceptionNode::Vote() {
  if (!scan_time_s_) return;
  const ObstacleVoterConfig& rules = config_.obstacle_voter();
  // On the bus, a scan comes just before the clock tick of its own time.
  vote_time_s_ = std::max(loop_.Now(), *scan_time_s_);
  Conditions conditions{grip_.grip_m_s2(), ride_.SpeedLimit(), 0, 0};
  std::vector<const SectorWatch*> sectors;
  for (const auto& [name, lidar] : lidars_) {
    sectors.push_back(&lidar.sectors());
    if (!lidar.sectors().Works(*scan_time_s_)) continue;
    conditions.sight_speed = std::max(conditions.sight_speed, lidar.SightSpeed(1));
    conditions.reverse_sight_speed = std::max(conditions.reverse_sight_speed, lidar.SightSpeed(-1));
  }
  Votes votes = voter_.Vote(map_, pose_, conditions);
  track_voter_.Restrict(pose_, grip_.grip_m_s2(), tracks_, votes);
  SectorWatch::Restrict(sectors, *scan_time_s_, votes);
  HoldUntilRecalled(votes);
  votes.set_voter("obstacles");
  votes.set_expiry_s(
      std::min(*scan_time_s_ + rules.max_scan_age_s(), pose_.time_s() + rules.max_pose_age_s()));
  loop_.Publish(topics::kVotes, votes);
}

}  // namespace screeway
