#pragma once

#include "planner/course/task_course.h"

namespace screeway {

// The path of those tasks from `start`, with its length and the time that it takes on open ground.
// The way to a goal is taken to be straight. Throws as PlanTask does.
Preview PreviewOf(const Config& config, const google::protobuf::RepeatedPtrField<Task>& tasks,
                  int laps, const Fence& fence, Pose2 start);

}  // namespace screeway
