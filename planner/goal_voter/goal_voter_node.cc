#include "planner/goal_voter/goal_voter_node.h"

#include "common/arcs.h"
#include "common/conversions.h"
#include "proto/driving.pb.h"

namespace screeway {
namespace {

constexpr const char* kName = "goal";
// The request goes out with the cell batch, so that the planner answers before it searches for a
// manoeuvre.
constexpr double kAskPhaseSeconds = 1 / topics::kClock.rate_hz;

}  // namespace

std::vector<float> VotesFromCosts(const std::vector<float>& costs) {
  float lowest = std::numeric_limits<float>::infinity();
  float highest = 0;
  for (const float cost : costs) {
    if (cost >= 0) lowest = std::min(lowest, cost);
    highest = std::max(highest, cost);
  }
  std::vector<float> votes;
  for (const float cost : costs) {
    const float vote = highest > lowest ? (highest - cost) / (highest - lowest) : 0;
    votes.push_back(cost < 0 ? kVeto : vote);
  }
  return votes;
}

GoalVoterNode::GoalVoterNode(EventLoop& loop, const Config& config)
    : loop_(loop),
      config_(config.goal_voter()),
      arc_count_(static_cast<int>(config.arcs().count())) {
  points_.set_client(kName);
  for (const double gear : {1, -1}) {
    if (gear < 0 && !config.arcs().reverse()) break;
    for (const double curvature : ArcCurvatures(config)) {
      *points_.add_points() =
          ToPoint(AlongArc({}, curvature, gear * config.arcs().length_m()).position);
    }
  }
  loop.Subscribe(topics::kPose, [this](const Pose& pose) { pose_ = pose; });
  loop.Subscribe(topics::kCostReply, [this](const CostReply& reply) {
    if (reply.client() == kName) Vote(reply);
  });
  loop.Every(
      config_.period_s(), [this] { AskForCosts(); }, kAskPhaseSeconds);
}

void GoalVoterNode::AskForCosts() {
  if (!pose_) return;
  if (!registered_) loop_.Publish(topics::kQueryPoints, points_);
  CostRequest request;
  request.set_client(kName);
  request.set_time_s(pose_->time_s());
  *request.mutable_position() = ToPoint(ToPose2(*pose_).position);
  request.set_heading_rad(pose_->heading_rad());
  loop_.Publish(topics::kCostRequest, request);
}

void GoalVoterNode::Vote(const CostReply& reply) {
  registered_ = reply.registered() && reply.costs_m_size() == points_.points_size();
  if (!registered_) return;
  const std::vector<float> all = VotesFromCosts({reply.costs_m().begin(), reply.costs_m().end()});
  Votes votes;
  votes.set_voter(kName);
  votes.set_expiry_s(reply.time_s() + config_.max_age_s());
  votes.mutable_forward()->mutable_votes()->Assign(all.begin(), all.begin() + arc_count_);
  votes.mutable_reverse()->mutable_votes()->Assign(all.begin() + arc_count_, all.end());
  loop_.Publish(topics::kVotes, votes);
}

}  // namespace screeway
