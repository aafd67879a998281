#include "perception/perception_node.h"

#include "common/conversions.h"
#include "common/grid/cell_patch.h"
#include "perception/terrain/drop_check.h"
#include "perception/terrain/ground_survey.h"

namespace screeway {
namespace {

constexpr double kLongestVotePeriodSeconds = 0.1;
// The ring is trusted only once whatever stands in it has had time to be confirmed.
constexpr int kSweepsBeforeTrust = 3;
// The batch follows the scan by a clock tick, so that it is in the batch on either loop.
constexpr double kBatchPhaseSeconds = 1 / topics::kClock.rate_hz;

}  // namespace

PerceptionNode::PerceptionNode(EventLoop& loop, const Config& config)
    : loop_(loop),
      config_(config),
      scans_(loop, [this](const Scan& scan, const PoseHistory& motion) { AddScan(scan, motion); }),
      sweep_(config),
      sectors_(config),
      classifier_(config),
      heights_(config),
      belly_check_(config, heights_),
      map_(config),
      voter_(config),
      batcher_(config) {
  loop.Subscribe(topics::kPose, [this](const Pose& pose) {
    pose_ = pose;
    scans_.Add(pose);
  });
  loop.Subscribe(topics::kScan, [this](const Scan& scan) { scans_.Add(scan); });
  loop.Subscribe(topics::kRemembered, [this](const CellPatch& patch) { Remember(patch); });
  loop.Subscribe(topics::kController,
                 [this](const ControllerState& state) { controller_ = state; });
  loop.Every(1 / topics::kClock.rate_hz, [this] {
    if (std::abs(loop_.Now() - vote_time_s_) >= kLongestVotePeriodSeconds - 1e-6) Vote();
  });
  loop.Every(
      config.perception().batch_period_s(), [this] { SendBatch(); }, kBatchPhaseSeconds);
}

void PerceptionNode::AddScan(const Scan& scan, const PoseHistory& motion) {
  sweep_.Load(scan, motion);
  // A sensor that measures nothing must not pass for one that sees nothing in the way.
  if (std::ranges::none_of(sweep_.image().ranges, [](float range) { return range > 0; })) return;
  sectors_.Add(scan.time_s(), sweep_, ToPose2(pose_));
  const bool trust_ring = sweeps_ >= kSweepsBeforeTrust && MayTrustRing();
  sweeps_ = std::min(sweeps_ + 1, kSweepsBeforeTrust);
  verdicts_ = classifier_.Classify(sweep_, trust_ring);
  heights_.Add(verdicts_, sweep_.centre());
  AddDrops(config_.perception(), heights_, verdicts_);
  belly_check_.AddTo(verdicts_, map_, Frame(ToPose2(pose_)));
  map_.Add(verdicts_, sweep_);
  map_.AddVehicle(ToPose2(pose_));
  scan_time_s_ = scan.time_s();
  Vote();
}

void PerceptionNode::Remember(const CellPatch& patch) {
  if (!IsWhole(patch)) return loop_.Drop(topics::kRemembered, "it is not a rectangle of terrain");
  ForEachSeenCell(patch, [this](Cell cell, Terrain terrain) { map_.Remember(cell, terrain); });
  const CellBox box = BoxOf(patch);
  remembered_middle_ = CellBox::Around(box.low + Cell{box.width() / 2, box.height() / 2}, 2);
}

// Only where the vehicle was armed, and only once it is known what the map holds there.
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
  *batch.mutable_ground() =
      SurveyGround(verdicts_, map_.lattice(), position, config_.perception().ground_range_m());
  loop_.Publish(topics::kCells, batch);
}

void PerceptionNode::Vote() {
  if (!scan_time_s_) return;
  const ObstacleVoterConfig& rules = config_.obstacle_voter();
  // On the bus, a scan comes just before the clock tick of its own time.
  vote_time_s_ = std::max(loop_.Now(), *scan_time_s_);
  Votes votes = voter_.Vote(map_, pose_);
  sectors_.Restrict(*scan_time_s_, votes);
  votes.set_voter("obstacles");
  votes.set_expiry_s(
      std::min(*scan_time_s_ + rules.max_scan_age_s(), pose_.time_s() + rules.max_pose_age_s()));
  loop_.Publish(topics::kVotes, votes);
}

}  // namespace screeway
