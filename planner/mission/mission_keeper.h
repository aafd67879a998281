#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "common/mission_state.h"
#include "common/places/fence_lines.h"
#include "planner/course/task_course.h"
#include "planner/mission/task_verdict.h"
#include "planner/mission/trail_keeper.h"
#include "proto/map.pb.h"
#include "proto/operator.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Keeps the operator's orders and the fence, and goes through the tasks and laps, beginning each
// task when the one before is done or given up.
class MissionKeeper {
 public:
  explicit MissionKeeper(const Config& config);

  // The orders must have been reviewed, and an order to follow a track comes with its first goal.
  // Take, PreviewOf and Obey throw std::runtime_error with the reason, and then change nothing.
  void Take(std::uint64_t request_id, const Orders& orders, const Pose2& vehicle);
  Preview PreviewOf(Orders orders, const Pose2& vehicle) const;
  // Carries out the command, and returns the answer for the operator.
  std::string Obey(std::uint64_t request_id, MissionCommand command, const Pose2& vehicle);

  void Pause(const std::string& reason);
  // Gives up all tasks for that reason, and goes home.
  void ComeHome(const std::string& reason, const Pose& pose);
  void MoveGoal(Vec2 goal);
  // Where the task ends, however the goal has been moved.
  Vec2 true_goal() const { return planned_.end; }
  void LoseLeader(double time_s);
  // Must be called with every pose. The first pose while the vehicle is armed becomes its home.
  void Follow(const Pose& pose, bool armed);
  void Update(const Pose& pose, TaskReport report);
  bool Allows(Vec2 vehicle) const { return fence_.WhyForbidden(vehicle) == nullptr; }

  void Restore(SavedMap saved, const Pose2& vehicle);
  void AddUnsaved(SavedMap& saved);

  // The caller adds the time and the planned route.
  const Mission& mission() const { return mission_; }
  bool under_way() const { return IsUnderWay(mission_); }
  // Whether the mission is under way, and neither paused nor resting at a goal.
  bool drives() const { return under_way() && !mission_.paused() && !rests_until_s_; }
  // task() and course() are valid while the mission is under way. The course is empty if any way to
  // the goal will do.
  const Task& task() const { return plan_.tasks(static_cast<int>(mission_.task())); }
  const Course& course() const { return planned_.course; }
  // A number that changes whenever a task begins or ends.
  std::uint64_t task_serial() const { return task_serial_; }

 private:
  // The fence that is in force once `orders` are taken.
  const Fence& FenceFor(const Orders& orders) const;
  Vec2 HomeOr(Vec2 vehicle) const;
  // The task with the place of home, or the points of the way back, filled in.
  Task Placed(Task task, Vec2 vehicle) const;
  PlannedTask Plan(const MissionPlan& plan, int index, int laps) const;
  PlannedTask PlanPresentTask() const;
  void BeginTask(const Pose2& vehicle, double time_s);
  void Adopt(PlannedTask planned);
  void Arrive(const Pose& pose, const std::string& reason);
  void NoteEnd(double time_s);
  // Notes the end of the task, and begins the next.
  void EndTask(const Pose2& vehicle, double time_s);
  void Enter(MissionState state, const std::string& reason);

  Config config_;
  Mission mission_;
  MissionPlan plan_;
  PlannedTask planned_;
  FenceLines fence_;
  TrailKeeper trail_;
  bool retraces_ = false;
  std::optional<Vec2> rested_at_;  // Where the vehicle first stood after the mission ended.
  bool skipped_in_task_ = false;
  std::optional<double> rests_until_s_;
  std::string arrival_;  // The arrival's reason, kept during the pause at a goal.
  std::uint64_t task_serial_ = 0;
  std::uint64_t saved_serial_ = 0;
  bool tasks_saved_ = false;
};

}  // namespace screeway
