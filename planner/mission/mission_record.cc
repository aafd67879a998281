#include "planner/mission/mission_record.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/io/log.h"
#include "common/places/orders_check.h"

namespace screeway {
namespace {

constexpr int kMostListedStretches = 200;
constexpr std::size_t kLongestReason = 440;

}  // namespace

std::string DescribeSkip(const Stretch& stretch) {
  return fmt::format("it skipped {:.1f} m, from {:.1f},{:.1f} to {:.1f},{:.1f}: {}",
                     stretch.length_m(), stretch.from().x_m(), stretch.from().y_m(),
                     stretch.to().x_m(), stretch.to().y_m(), stretch.reason());
}

void RecordSkip(Mission& mission, Stretch stretch, double time_s) {
  LogWarning(DescribeSkip(stretch));
  stretch.set_time_s(time_s);
  if (mission.first_failure().empty())
    mission.set_first_failure(DescribeSkip(stretch).substr(0, kLongestReason));
  if (mission.skipped_size() == kMostListedStretches)
    mission.mutable_skipped()->DeleteSubrange(0, 1);
  *mission.add_skipped() = std::move(stretch);
  mission.set_skipped_count(mission.skipped_count() + 1);
}

void RecordTaskEnd(Mission& mission, int tasks_per_lap, double time_s) {
  if (mission.ended_goals_size() == kMostGoals) mission.mutable_ended_goals()->DeleteSubrange(0, 1);
  GoalEnd& end = *mission.add_ended_goals();
  *end.mutable_goal() = mission.goal();
  end.set_arrived(mission.state() == MISSION_ARRIVED);
  end.set_reason(mission.reason());
  end.set_time_s(time_s);
  mission.set_ended_count(mission.ended_count() + 1);
  if (end.arrived() || !mission.first_failure().empty()) return;
  const std::uint64_t goals = std::uint64_t{std::max(mission.laps(), 1U)} * tasks_per_lap;
  const std::string which =
      tasks_per_lap > 1 ? fmt::format("goal {} of {}: ", mission.ended_count(), goals) : "";
  mission.set_first_failure((which + end.reason()).substr(0, kLongestReason));
}

void RecountEndedGoals(Mission& mission) {
  mission.set_ended_count(mission.ended_goals_size());
  for (const GoalEnd& end : mission.ended_goals()) {
    if (!end.arrived() && mission.first_failure().empty())
      mission.set_first_failure(end.reason().substr(0, kLongestReason));
  }
}

void OutdateReason(Mission& mission, const std::string& change) {
  const bool arrived = mission.state() == MISSION_ARRIVED;
  if (mission.ended_goals().empty() || (!arrived && mission.state() != MISSION_UNREACHABLE)) return;
  mission.set_reason(fmt::format("its mission {} at {:.0f} s, and {}",
                                 arrived ? "was done" : "failed",
                                 mission.ended_goals().rbegin()->time_s(), change));
}

}  // namespace screeway
