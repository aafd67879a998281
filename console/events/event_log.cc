#include "console/events/event_log.h"

#include <fmt/core.h>

#include "common/arcs.h"
#include "common/conversions.h"
#include "common/io/limits.h"
#include "common/io/words.h"
#include "common/mission_state.h"

namespace screeway {
namespace {

// A shorter halt, as for a change of gear, is no wait.
constexpr double kShortestWaitSeconds = 1;
constexpr std::size_t kMostSubjects = 256;

std::string PlaceWords(const Point& place) {
  return fmt::format("{:.1f},{:.1f}", place.x_m(), place.y_m());
}

}  // namespace

Mission WithCounts(Mission mission) {
  const int ended = mission.ended_goals_size();
  if (mission.ended_count() > 0 || ended == 0) return mission;
  mission.set_ended_count(ended);
  mission.set_task(IsUnderWay(mission) ? ended : ended - 1);
  return mission;
}

void EventLog::Take(double now_s, std::string_view topic, std::string_view bytes) {
  const auto take = [&]<class Message>(const Topic<Message>& of) {
    if (topic != of.name) return;
    Message message;
    if (!ParseWithinLimits(bytes, message)) return;
    now_s_ = now_s;
    Hear(message);
  };
  take(topics::kPose);
  take(topics::kController);
  take(topics::kMission);
  take(topics::kVehicle);
  take(topics::kHealth);
  take(topics::kSimTruth);
  take(topics::kEnding);
}

void EventLog::Hear(const ControllerState& controller) {
  const std::string mode = PlainName(Mode_Name(controller.mode()));
  if (IsNews("mode", mode + controller.mode_reason()))
    Tell(controller.by_fault() ? "fault" : "mode", mode, controller.mode_reason());
  WatchForWaits(controller);
}

void EventLog::WatchForWaits(const ControllerState& controller) {
  const bool is_held =
      controller.mode() == MODE_AUTONOMOUS && IsUnderWay(mission_) && pose_ && AtRest(*pose_);
  const std::string hold = is_held ? controller.motion_reason() : "";
  if (IsNews("hold", hold)) hold_began_s_ = now_s_;
  if (is_held && (hold.empty() || now_s_ < hold_began_s_ + kShortestWaitSeconds)) return;
  if (!IsNews("wait", hold)) return;
  const std::string& outlook = mission_.outlook();
  Tell("wait", is_held ? "began" : "ended",
       is_held && !outlook.empty() ? hold + "; " + outlook : hold);
}

void EventLog::Hear(const Mission& heard) {
  const Mission mission = WithCounts(heard);
  // A planner that has restarted has no mission until it has read its map.
  if (mission.request_id() == 0 && mission_.request_id() != 0) return;
  const Mission before = std::exchange(mission_, mission);
  const bool is_same = before.request_id() == mission.request_id();
  if (before.fence().SerializeAsString() != mission.fence().SerializeAsString()) {
    const Fence& fence = mission.fence();
    Tell("fence", "changed",
         fmt::format("{} to keep in, {} to keep out of, {} with a speed limit",
                     fence.keep_in_size(), fence.keep_out_size(), fence.speed_zones_size()));
  }
  for (const Stretch& stretch :
       NewestOf(mission.skipped(), mission.skipped_count(), is_same ? before.skipped_count() : 0)) {
    Tell("skipped", fmt::format("{:.1f} m from {}", stretch.length_m(), PlaceWords(stretch.from())),
         stretch.reason());
  }
  for (const GoalEnd& end :
       NewestOf(mission.ended_goals(), mission.ended_count(), is_same ? before.ended_count() : 0))
    Tell("goal", end.arrived() ? "arrived" : "unreachable",
         PlaceWords(end.goal()) + ": " + end.reason());
  if (IsUnderWay(mission) && (!is_same || before.ended_count() != mission.ended_count())) {
    Tell("goal", "began",
         fmt::format("{}: goal {} of {}", PlaceWords(mission.goal()), mission.task() + 1,
                     mission.task() + 1 + mission.later_goals_size()));
  }
  if (is_same && before.paused() != mission.paused() && IsUnderWay(mission))
    Tell("mission", mission.paused() ? "paused" : "resumed", mission.reason());
  if (IsUnderWay(before) && mission.state() == MISSION_IDLE)
    Tell("mission", "cancelled", mission.reason());
  if (before.recovery() != mission.recovery())
    Tell("recovery",
         mission.recovery() == RECOVERY_NONE ? "ended"
                                             : PlainName(Recovery_Name(mission.recovery())),
         mission.reason());
}

void EventLog::Hear(const VehicleState& vehicle) {
  for (const DeviceState& device : vehicle.devices()) {
    if (IsNews("device " + device.name(), device.trouble()))
      Tell("device", device.name(), device.trouble().empty() ? "it works" : device.trouble());
  }
}

void EventLog::Hear(const Health& health) {
  if (!health.drives() || (lives_.size() == kMostSubjects && !lives_.contains(health.daemon())))
    return;
  const std::uint64_t earlier = std::exchange(lives_[health.daemon()], health.life());
  if (earlier != 0 && earlier != health.life())
    Tell("restart", health.daemon(), "it was started again");
}

void EventLog::Hear(const SimTruth& truth) {
  if (IsNews("harm", truth.harm())) Tell("harm", "crashed", truth.harm());
}

void EventLog::Hear(const RunEnding& ending) {
  if (IsNews("ending", ending.outcome())) Tell("end", ending.outcome(), ending.reason());
}

bool EventLog::IsNews(const std::string& subject, const std::string& state) {
  if (states_.size() >= kMostSubjects && subject.starts_with("device") &&
      !states_.contains(subject))
    return false;
  const std::string plain = WithoutFigures(state);
  return std::exchange(states_[subject], plain) != plain;
}

void EventLog::Tell(const char* kind, const std::string& what, const std::string& reason) {
  Event event;
  event.set_time_s(now_s_);
  event.set_kind(kind);
  event.set_what(what);
  event.set_reason(reason);
  if (pose_) *event.mutable_place() = ToPoint(ToPose2(*pose_).position);
  tell_(event);
}

}  // namespace screeway
