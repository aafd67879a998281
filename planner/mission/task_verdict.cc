#include "planner/mission/task_verdict.h"

#include <fmt/core.h>

#include "common/arcs.h"
#include "common/conversions.h"
#include "common/mission_state.h"
#include "common/vehicle/uncertainty.h"

namespace screeway {
namespace {

const char* ActivityOf(Recovery recovery) {
  switch (recovery) {
    case RECOVERY_SQUEEZING_THROUGH:
      return "squeezing through a narrow gap";
    case RECOVERY_BACKING_OUT:
      return "backing out";
    case RECOVERY_WAITING:
      return "waiting for the way to clear";
    case RECOVERY_LOOKING_AGAIN:
      return "looking again";
    case RECOVERY_CREEPING_OVER_CREST:
      return "trying to creep over a crest";
    case RECOVERY_YIELDING:
      return "yielding";
    default:
      return "on its way";
  }
}

}  // namespace

TaskVerdict JudgeTask(const Config& config, const Mission& mission, const Task& task,
                      const PlannedTask& planned, const FenceLines& fence, const Pose& pose,
                      const TaskReport& report) {
  const Vec2 position = ToPose2(pose).position;
  const double miss = Distance(position + CorrectionOf(pose), planned.end);
  const double uncertainty = EstimateUncertaintyOf(pose);
  const double radius = GoalRadius(config, task.radius_m());
  if (report.finished && task.has_cover()) {
    const Progress& rows = mission.progress();
    return {MISSION_ARRIVED,
            fmt::format("it drove {:.1f}% of {:.0f} m of rows and headland passes",
                        100 * (1 - rows.missed_work_m() / rows.work_m()), rows.work_m())};
  }
  const bool there =
      planned.course.empty() ? AtRest(pose) && !mission.has_follow() : report.finished;
  const char* end = task.has_route() ? "route's end" : "goal";
  if (there && IsSurelyWithin(pose, miss, radius))
    return {MISSION_ARRIVED, fmt::format("at rest {:.1f} m from the {}", miss, end)};
  // The arrival is unsure, and driving on would gain little: the course has ended, or the vehicle
  // is within half the radius.
  if (there && miss < (report.finished ? radius : radius / 2)) {
    return {
        MISSION_UNREACHABLE,
        fmt::format("it cannot vouch for its arrival: it seems to be {:.1f} m from the {}, whose "
                    "radius is {:g} m, but its position may be {:.1f} m out",
                    miss, end, radius, uncertainty)};
  }
  if (report.finished) {
    return {MISSION_UNREACHABLE,
            fmt::format("it came to rest {:.2f} m from the goal, whose radius is {:g} m", miss,
                        radius)};
  }
  if (const char* where = task.has_goal() ? fence.WhyForbidden(ToVec2(mission.goal())) : nullptr) {
    return {MISSION_UNREACHABLE, fmt::format("the goal is {}", where)};
  }
  if (const char* where = fence.WhyForbidden(position)) {
    return {MISSION_WAITING, fmt::format("the vehicle is {}", where)};
  }
  if (mission.recovery() == RECOVERY_GIVING_UP) {
    return {MISSION_UNREACHABLE, report.closed.empty() ? kNoDrivableRoute : report.closed};
  }
  const char* activity = ActivityOf(mission.recovery());
  if (!report.closed.empty())
    return {MISSION_WAITING, fmt::format("{}: {}", activity, report.closed)};
  if (mission.has_follow() && mission.recovery() == RECOVERY_NONE)
    return {MISSION_DRIVING, fmt::format("following track {}", mission.follow().track())};
  return {MISSION_DRIVING, report.searching ? "searching for a route" : activity};
}

}  // namespace screeway
