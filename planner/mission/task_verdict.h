#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/places/fence_lines.h"
#include "planner/course/task_course.h"
#include "proto/planning.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// The reason for giving up when the search still finds a way, but the vehicle cannot drive it.
inline constexpr const char* kNoDrivableRoute = "the vehicle cannot drive the routes that are left";

// How the present task stands, in one cycle.
struct TaskReport {
  bool searching = false;
  std::string closed = {};  // Why the way is closed; empty if it is open.
  Recovery recovery = RECOVERY_NONE;
  // The four fields below are set only for a task that has a course.
  std::optional<Progress> progress = {};
  bool finished = false;
  double speed_limit = kInfinity;
  std::vector<Stretch> skipped = {};
};

struct TaskVerdict {
  MissionState state;
  std::string reason;
};

// Decides whether the mission's present task is done, is given up or goes on, and words the reason
// for the operator. `mission` already has the report's progress and recovery.
TaskVerdict JudgeTask(const Config& config, const Mission& mission, const Task& task,
                      const PlannedTask& planned, const FenceLines& fence, const Pose& pose,
                      const TaskReport& report);

}  // namespace screeway
