#include "console/sim_operator.h"

#include <fmt/core.h>

#include "common/conversions.h"

namespace screeway {
namespace {

constexpr double kPeriodSeconds = 0.1;
// Longer than the actuators' lag, so that no order to move can still be on its way.
constexpr int kRowsAtRest = 3;

}  // namespace

SimOperator::SimOperator(EventLoop& loop, const std::vector<Vec2>& goals, double timeout_s)
    : loop_(loop),
      goals_(goals.begin(), goals.end()),
      waits_for_goals_(goals.empty()),
      timeout_s_(timeout_s) {
  loop.Subscribe(topics::kController,
                 [this](const ControllerState& state) { controller_ = state; });
  loop.Subscribe(topics::kReply, [this](const Reply& reply) { Hear(reply); });
  loop.Subscribe(topics::kMission, [this](const Mission& mission) { Hear(mission); });
  loop.Subscribe(topics::kSimTruth, [this](const SimTruth& truth) { Hear(truth); });
  loop.Every(kPeriodSeconds, [this] { Act(); });
}

void SimOperator::End(const Ending& ending) {
  if (ending_ && (ending.outcome != Outcome::kCrashed || finished_)) return;
  ending_ = ending;
  NewRequest().set_mode(MODE_STOPPED);
}

void SimOperator::Act() {
  if (loop_.Now() >= timeout_s_ && controller_.evidence_fresh()) {
    End({Outcome::kTimeout, fmt::format("the time-out of {} s passed", timeout_s_)});
  } else if (loop_.Now() >= timeout_s_) {
    End({Outcome::kFault,
         fmt::format("the time-out of {} s passed without fresh evidence to drive on ({})",
                     timeout_s_, controller_.motion_reason())});
  }
  if (!ending_ && !unanswered_ && controller_.evidence_fresh()) {
    // An operator who stopped the vehicle before this must not be overruled.
    armed_once_ |= controller_.mode() != MODE_DISARMED;
    if (!armed_once_) {
      NewRequest().set_mode(MODE_AUTONOMOUS);
    } else if (!has_goal_ && !goals_.empty()) {
      *NewRequest().mutable_goal() = ToPoint(goals_.front());
    }
  }
  if (unanswered_) loop_.Publish(topics::kRequest, *unanswered_);
}

void SimOperator::Hear(const Reply& reply) {
  if (!unanswered_ || reply.id() != unanswered_->id()) return;
  if (!unanswered_->has_goal()) return unanswered_.reset();
  unanswered_.reset();
  has_goal_ = true;
  if (!reply.accepted()) CloseGoal(goals_.front(), {Outcome::kUnreachable, reply.text()});
}

void SimOperator::Hear(const Mission& mission) {
  const bool arrived = mission.state() == MISSION_ARRIVED;
  if (ending_ || mission.request_id() == closed_id_ ||
      (!arrived && mission.state() != MISSION_UNREACHABLE)) {
    return;
  }
  closed_id_ = mission.request_id();
  if (unanswered_ && unanswered_->id() == closed_id_) unanswered_.reset();
  CloseGoal(ToVec2(mission.goal()),
            {arrived ? Outcome::kArrived : Outcome::kUnreachable, mission.reason()});
}

void SimOperator::Hear(const SimTruth& truth) {
  const Pose& pose = truth.pose();
  if (!truth.harm().empty()) {
    End({Outcome::kCrashed,
         fmt::format("{} at {:.1f},{:.1f}", truth.harm(), pose.x_m(), pose.y_m())});
  }
  rows_at_rest_ = ending_ && pose.speed_m_s() == 0 ? rows_at_rest_ + 1 : 0;
  finished_ |= rows_at_rest_ >= kRowsAtRest || !truth.harm().empty();
}

void SimOperator::CloseGoal(Vec2 goal, const Ending& ending) {
  results_.push_back({goal, ending, loop_.Now()});
  has_goal_ = false;
  if (waits_for_goals_) return;
  goals_.pop_front();
  if (goals_.empty()) EndByGoals();
}

void SimOperator::EndByGoals() {
  const auto missed = std::ranges::find_if(results_, [](const GoalResult& result) {
    return result.ending.outcome != Outcome::kArrived;
  });
  if (missed == results_.end() || results_.size() == 1) return End(results_.back().ending);
  End({Outcome::kUnreachable, fmt::format("goal {} of {}: {}", missed - results_.begin() + 1,
                                          results_.size(), missed->ending.reason)});
}

Request& SimOperator::NewRequest() {
  Request& request = unanswered_.emplace();
  request.set_id(++last_id_);
  return request;
}

}  // namespace screeway
