#pragma once

#include "planner/course/course.h"
#include "proto/config.pb.h"
#include "proto/missions.pb.h"

namespace screeway {

struct PlannedTask {
  // Empty if any way to `end` will do.
  Course course;
  Vec2 end;
  std::vector<Stretch> left_out;  // Areas of a coverage that the vehicle cannot get to.
};

// Whether laps of these tasks are driven as one course, with no stop between them.
bool LapsAreOneCourse(const google::protobuf::RepeatedPtrField<Task>& tasks);

// The path of a task for a vehicle that begins at `start`. A route is driven `laps` times. The
// caller has filled in the place of a goal at home, and the points of a route back. Throws
// std::runtime_error with the reason if the task cannot be planned.
PlannedTask PlanTask(const Config& config, const Task& task, const Fence& fence, const Pose2& start,
                     int laps = 1);

}  // namespace screeway
