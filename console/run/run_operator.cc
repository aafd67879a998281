#include "console/run/run_operator.h"

#include <fmt/core.h>

#include <utility>

#include "common/bus/request_desk.h"
#include "common/conversions.h"
#include "common/input_error.h"
#include "console/events/event_log.h"
#include "console/missions/orders.h"
#include "planner/mission/order_review.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

constexpr double kPeriodSeconds = 0.1;
// Trajectory samples at rest before a run is finished. They outlast the actuators' lag, so that no
// order to move can still be on its way.
constexpr int kRowsAtRest = 3;
constexpr double kStartRadiusMetres = 0.5;

Ending EndingOf(bool arrived, const std::string& reason) {
  return {arrived ? Outcome::kArrived : Outcome::kUnreachable, reason};
}

std::string CauseOfStop(const Ending& ending) {
  switch (ending.outcome) {
    case Outcome::kTimeout:
      return "stopped, because the run's time-out passed";
    case Outcome::kCrashed:
      return "stopped, because the vehicle came to harm";
    case Outcome::kFault:
      return "stopped, because a fault ended the run";
    case Outcome::kAborted:
      return "stopped, because the run was interrupted";
    default:
      return "stopped, because the run is over";
  }
}

}  // namespace

RunOperator::RunOperator(EventLoop& loop, const Config& config, const Duties& duties)
    : loop_(loop),
      duties_(duties),
      locality_watch_(loop, config),
      holds_(loop),
      linger_s_(config.perception().batch_period_s() + 2 * kPeriodSeconds),
      awaits_fence_(duties.orders.has_fence() ||
                    (duties.itinerary && !duties.itinerary->areas.empty())) {
  loop.Subscribe(topics::kController, [this](const ControllerState& state) { Hear(state); });
  loop.Subscribe(topics::kRequest, [this](const Request& request) { Hear(request); });
  loop.Subscribe(topics::kReply, [this](const Reply& reply) { Hear(reply); });
  loop.Subscribe(topics::kMission, [this](const Mission& mission) { Hear(WithCounts(mission)); });
  loop.Subscribe(topics::kSimTruth, [this](const SimTruth& truth) { Hear(truth); });
  loop.SubscribeBytes(topics::kCells, [this](std::string_view /*batch*/) { mapped_ = true; });
  loop.Subscribe(topics::kVehicle, [this](const VehicleState& vehicle) { Hear(vehicle); });
  SubscribeToTrajectory(loop, duties.vehicle, [this](const Pose& pose) {
    latest_ = pose;
    rows_at_rest_ = ending_ && pose.speed_m_s() == 0 ? rows_at_rest_ + 1 : 0;
    finished_ |= rows_at_rest_ >= kRowsAtRest;
  });
  loop.Every(kPeriodSeconds, [this] { Act(); });
}

void RunOperator::End(const Ending& ending) {
  if (ending_ && (ending.outcome != Outcome::kCrashed || finished_)) return;
  ending_ = ending.outcome == Outcome::kAborted ? conclusion_.value_or(ending) : ending;
  Request& stop = NewRequest();
  stop.set_mode(MODE_STOPPED);
  stop.set_why(CauseOfStop(ending));
  loop_.Publish(topics::kEnding, EndingMessage(false));
  // A recording does not brake, and a vehicle that was never armed is in other hands.
  finished_ = duties_.vehicle == Vehicle::kReplayed ||
              (duties_.vehicle == Vehicle::kReal && controller_.mode() == MODE_DISARMED);
}

RunEnding RunOperator::EndingMessage(bool closed) const {
  constexpr std::size_t kLongestReason = 1500;
  RunEnding message;
  message.set_time_s(loop_.Now());
  message.set_outcome(NameOf(ending_.value_or(Ending()).outcome));
  if (ending_ && ending_->reason.size() < kLongestReason) message.set_reason(ending_->reason);
  message.set_closed(closed);
  message.set_at_rest(closed && finished_);
  return message;
}

void RunOperator::Conclude(const Ending& ending) {
  if (!duties_.stays) return End(ending);
  conclusion_ = ending;
}

void RunOperator::Act() {
  const std::string& hindrance = controller_.hindrance();
  const bool sound = controller_.evidence_fresh() && hindrance.empty();
  const bool held_by_fault = !sound || controller_.by_fault();
  if (loop_.Now() >= duties_.timeout_s && !held_by_fault) {
    End({Outcome::kTimeout,
         fmt::format("the time-out of {} s passed; {}", duties_.timeout_s, holds_.Explain())});
  } else if (loop_.Now() >= duties_.timeout_s) {
    End({Outcome::kFault,
         fmt::format("the time-out of {} s passed during a fault ({})", duties_.timeout_s,
                     hindrance.empty() ? controller_.mode_reason() : hindrance)});
  }
  if (loop_.Now() > source_end_s_ + linger_s_) {
    if (trouble_.empty() && !mapped_)
      trouble_ = "no sweep could be used: none had both echoes and poses";
    Conclude(trouble_.empty() ? SourceEnded() : Ending{Outcome::kFault, trouble_});
  }
  if (!ending_ && duties_.itinerary && locality_watch_.locality())
    PlaceItinerary(*locality_watch_.locality());
  const bool at_rest = latest_.speed_m_s() == 0 || duties_.vehicle == Vehicle::kReplayed;
  if (!ending_ && !unanswered_ && (sound || !duties_.arms)) {
    if (duties_.arms && !overruled_ && controller_.mode() == MODE_DISARMED) {
      if (at_rest) Arm();
    } else if (!orders_given_ && (!duties_.orders.tasks().empty() || duties_.orders.has_fence())) {
      *NewRequest().mutable_orders() = duties_.orders;
    }
  }
  if (!unanswered_) return;
  unanswered_->set_expiry_s(loop_.Now() + kRequestLifeSeconds);
  loop_.Publish(topics::kRequest, *unanswered_);
}

// Vouches for the unseen ground only at the start, the one place where a world promises that no
// hazard hides beside the vehicle.
void RunOperator::Arm() {
  const Vec2 position = ToPose2(latest_).position;
  start_ = start_.value_or(position);
  Request& request = NewRequest();
  request.set_mode(MODE_AUTONOMOUS);
  request.set_resume(Distance(position, *start_) > kStartRadiusMetres);
}

void RunOperator::PlaceItinerary(const Locality& locality) {
  try {
    duties_.orders = MakeOrders(*duties_.itinerary, locality);
    fmt::print(stderr, "{}", DescribeGoals(*duties_.itinerary, locality));
    duties_.itinerary.reset();
  } catch (const InputError& error) {
    bad_itinerary_ = true;
    End({Outcome::kFault, error.what()});
  }
}

std::vector<Vec2> RunOperator::goals() const {
  std::vector<Vec2> places;
  for (const Task& task : duties_.orders.tasks()) {
    if (task.goal().has_place() || !task.route().sections().empty())
      places.push_back(EndOf(task, {}));
  }
  return places;
}

void RunOperator::Hear(const ControllerState& controller) {
  controller_ = controller;
  if (duties_.vehicle != Vehicle::kReal || !awaits_fence_ || !Moves(controller.mode()) || ending_)
    return;
  fmt::print(stderr, "The fence is not in force yet, so the vehicle is disarmed again.\n");
  Request request;
  request.set_id(++last_id_);
  request.set_mode(MODE_DISARMED);
  loop_.Publish(topics::kRequest, request);
}

// An operator's stop holds, even when a restarted controller has forgotten it.
void RunOperator::Hear(const Request& request) {
  const bool own = request.id() > duties_.request_id_base && request.id() <= last_id_;
  if (!request.has_mode() || own) return;
  overruled_ = request.mode() != MODE_AUTONOMOUS;
  if (overruled_ && unanswered_ && unanswered_->mode() == MODE_AUTONOMOUS) unanswered_.reset();
}

void RunOperator::Hear(const Reply& reply) {
  if (!unanswered_ || reply.id() != unanswered_->id()) return;
  const bool to_orders = unanswered_->has_orders();
  unanswered_.reset();
  if (!to_orders) return;
  orders_given_ = true;
  awaits_fence_ &= !reply.accepted();
  if (reply.accepted()) return fmt::print(stderr, "Orders: {}.\n", reply.text());
  const Ending refused{Outcome::kUnreachable, reply.text()};
  for (const Vec2 goal : goals()) results_.push_back({goal, refused, loop_.Now()});
  if (duties_.vehicle != Vehicle::kReplayed) End(refused);
}

void RunOperator::Hear(const Mission& mission) {
  if (ending_) return;
  if (std::exchange(mission_id_, mission.request_id()) != mission.request_id())
    ended_count_ = skipped_count_ = 0;
  for (const GoalEnd& end : NewestOf(mission.ended_goals(), mission.ended_count(), ended_count_))
    results_.push_back({ToVec2(end.goal()), EndingOf(end.arrived(), end.reason()), end.time_s()});
  std::ranges::move(NewestOf(mission.skipped(), mission.skipped_count(), skipped_count_),
                    back_inserter(skipped_));
  ended_count_ = std::max(ended_count_, mission.ended_count());
  skipped_count_ = std::max(skipped_count_, mission.skipped_count());
  const bool over = mission.state() == MISSION_ARRIVED || mission.state() == MISSION_UNREACHABLE;
  if (duties_.vehicle != Vehicle::kSimulated) return;
  conclusion_.reset();
  if (over &&
      (duties_.stays || duties_.resumes || (orders_given_ && !duties_.orders.tasks().empty())))
    Conclude(EndingOf(mission.state() == MISSION_ARRIVED, mission.reason()));
}

void RunOperator::Hear(const SimTruth& truth) {
  if (truth.harm().empty() || duties_.vehicle == Vehicle::kReplayed) return;
  End({Outcome::kCrashed,
       fmt::format("{} at {:.1f},{:.1f}", truth.harm(), truth.pose().x_m(), truth.pose().y_m())});
  finished_ = true;
}

void RunOperator::Hear(const VehicleState& vehicle) {
  if (vehicle.source_ended()) {
    source_end_s_ = std::min(source_end_s_, loop_.Now());
  } else if (vehicle.replayed()) {
    source_end_s_ = kInfinity;
    conclusion_.reset();
  }
  trouble_.clear();
  for (const DeviceState& device : vehicle.devices()) {
    if (!device.trouble().empty()) trouble_ = device.name() + ": " + device.trouble();
  }
}

Request& RunOperator::NewRequest() {
  Request& request = unanswered_.emplace();
  request.set_id(++last_id_);
  return request;
}

}  // namespace screeway
