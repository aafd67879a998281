#include "planner/mission/mission_keeper.h"

#include <fmt/format.h>

#include <utility>

#include "common/arcs.h"
#include "common/conversions.h"
#include "common/io/log.h"
#include "common/places/orders_check.h"
#include "planner/course/preview.h"
#include "planner/mission/mission_record.h"
#include "planner/mission/order_review.h"

namespace screeway {
namespace {

int LapsOf(const Orders& orders) { return std::max(static_cast<int>(orders.laps()), 1); }

void SetStart(MissionPlan& plan, const Pose2& vehicle, const Fence& fence) {
  *plan.mutable_task_start() = ToPoint(vehicle.position);
  plan.set_task_start_heading_rad(vehicle.heading);
  *plan.mutable_task_fence() = fence;
}

}  // namespace

MissionKeeper::MissionKeeper(const Config& config)
    : config_(config), trail_(config.manoeuvres().step_m() / 2) {
  mission_.set_reason("it has no goal");
}

void MissionKeeper::Take(std::uint64_t request_id, const Orders& orders, const Pose2& vehicle) {
  MissionPlan plan;
  PlannedTask first;
  const int laps = orders.has_follow() ? 1 : LapsOf(orders);
  if (!orders.tasks().empty()) {
    *plan.mutable_tasks() = orders.tasks();
    SetStart(plan, vehicle, FenceFor(orders));
    first = Plan(plan, 0, laps);
  }
  if (orders.has_fence()) {
    *mission_.mutable_fence() = orders.fence();
    fence_ = FenceLines(orders.fence());
    if (mission_.state() == MISSION_UNREACHABLE && orders.tasks().empty())
      OutdateReason(mission_, "the fence has changed since");
  }
  if (orders.tasks().empty()) return;
  Mission fresh;
  if (mission_.has_fence()) *fresh.mutable_fence() = mission_.fence();
  if (mission_.has_home()) *fresh.mutable_home() = mission_.home();
  if (orders.has_follow()) *fresh.mutable_follow() = orders.follow();
  fresh.set_request_id(request_id);
  fresh.set_laps(laps);
  mission_ = std::move(fresh);
  plan_ = std::move(plan);
  tasks_saved_ = false;
  Adopt(std::move(first));
}

Preview MissionKeeper::PreviewOf(Orders orders, const Pose2& vehicle) const {
  for (Task& task : *orders.mutable_tasks()) task = Placed(task, vehicle.position);
  return screeway::PreviewOf(config_, orders.tasks(), LapsOf(orders), FenceFor(orders), vehicle);
}

std::string MissionKeeper::Obey(std::uint64_t request_id, MissionCommand command,
                                const Pose2& vehicle) {
  if (command == MISSION_COMMAND_REPEAT) {
    if (plan_.tasks().empty()) throw std::runtime_error("there is no mission to repeat");
    Orders orders;
    *orders.mutable_tasks() = plan_.tasks();
    orders.set_laps(mission_.laps());
    Take(request_id, Reviewed(config_, orders, mission_.fence(), vehicle.position), vehicle);
    return "the mission begins again: " + Describe(orders, vehicle.position);
  }
  if (!under_way()) throw std::runtime_error("no mission is under way");
  if (command == MISSION_COMMAND_PAUSE) {
    Pause("paused by the operator");
  } else if (command == MISSION_COMMAND_RESUME) {
    mission_.set_paused(false);
    Enter(MISSION_DRIVING, "resumed by the operator");
  } else if (command == MISSION_COMMAND_CANCEL) {
    if (mission_.has_follow()) plan_.clear_tasks();
    mission_.clear_paused();
    mission_.clear_follow();
    mission_.clear_goal();
    mission_.clear_later_goals();
    mission_.clear_recovery();
    ++task_serial_;
    Enter(MISSION_IDLE, "cancelled by the operator");
  } else {
    throw std::runtime_error("the command is not known");
  }
  return mission_.reason();
}

void MissionKeeper::Pause(const std::string& reason) {
  mission_.set_paused(true);
  mission_.clear_recovery();
  Enter(MISSION_WAITING, reason);
}

void MissionKeeper::ComeHome(const std::string& reason, const Pose& pose) {
  if (plan_.tasks_size() == 1 && (task().goal().home() || task().route().back())) return;
  Enter(MISSION_UNREACHABLE, reason + ", so it turned for home");
  NoteEnd(pose.time_s());
  plan_.clear_tasks();
  plan_.add_tasks()->mutable_goal()->set_home(true);
  tasks_saved_ = false;
  mission_.clear_task();
  mission_.clear_lap();
  mission_.set_laps(1);
  BeginTask(ToPose2(pose), pose.time_s());
}

void MissionKeeper::MoveGoal(Vec2 goal) { *mission_.mutable_goal() = ToPoint(goal); }

void MissionKeeper::LoseLeader(double time_s) {
  mission_.set_recovery(RECOVERY_NONE);
  Enter(MISSION_UNREACHABLE,
        fmt::format("track {}, which it followed, is lost", mission_.follow().track()));
  NoteEnd(time_s);
}

void MissionKeeper::Follow(const Pose& pose, bool armed) {
  const Vec2 position = ToPose2(pose).position;
  if (armed && !mission_.has_home()) *mission_.mutable_home() = ToPoint(position);
  if (under_way()) rested_at_.reset();
  if (!under_way() && !rested_at_ && AtRest(pose)) rested_at_ = position;
  if (rested_at_ && Distance(position, *rested_at_) > config_.mission().goal_radius_m() / 2)
    OutdateReason(mission_, "it has moved since");
  if (!mission_.has_home()) return;
  // While the vehicle goes back the trail stays as it is, so that it gives the same course again.
  const bool retraces = under_way() && task().route().back();
  if (std::exchange(retraces_, retraces) && !retraces) trail_.CutNear(position);
  if (!retraces && std::abs(pose.speed_m_s()) > kRestSpeed)
    trail_.Add(position, pose.speed_m_s() < 0);
}

void MissionKeeper::Update(const Pose& pose, TaskReport report) {
  if (!under_way() || mission_.paused()) return;
  if (rests_until_s_) {
    Arrive(pose, arrival_);
  } else {
    mission_.set_recovery(report.recovery);
    if (report.progress) *mission_.mutable_progress() = *report.progress;
    if (report.progress && LapsAreOneCourse(plan_.tasks())) {
      const double share = report.progress->done_m() / report.progress->length_m();
      mission_.set_lap(static_cast<std::uint32_t>(std::min(share, 0.999999) * mission_.laps()));
    }
    double speed = report.speed_limit;
    if (task().speed_m_s() > 0) speed = std::min(speed, task().speed_m_s());
    mission_.set_speed_m_s(speed < kInfinity ? speed : 0);
    std::ranges::move(std::exchange(planned_.left_out, {}), back_inserter(report.skipped));
    skipped_in_task_ |= !report.skipped.empty();
    for (Stretch& stretch : report.skipped) RecordSkip(mission_, std::move(stretch), pose.time_s());
    const auto [state, reason] =
        JudgeTask(config_, mission_, task(), planned_, fence_, pose, report);
    if (state == MISSION_ARRIVED) {
      Arrive(pose, reason);
    } else {
      Enter(state, reason);
    }
  }
  if (!under_way()) EndTask(ToPose2(pose), pose.time_s());
}

void MissionKeeper::Restore(SavedMap saved, const Pose2& vehicle) {
  mission_ = saved.mission();
  plan_ = std::move(*saved.mutable_plan());
  fence_ = FenceLines(mission_.fence());
  trail_.Restore(std::move(*saved.mutable_trail()));
  // After a restart, the leader's id may belong to another track.
  if (mission_.has_follow()) LoseLeader(mission_.time_s());
  // A map of release 0.1 has the goals that are left, and no plan.
  if (plan_.tasks().empty() && under_way()) {
    *plan_.add_tasks()->mutable_goal()->mutable_place() = mission_.goal();
    for (const Point& goal : mission_.later_goals())
      *plan_.add_tasks()->mutable_goal()->mutable_place() = goal;
    RecountEndedGoals(mission_);
    SetStart(plan_, vehicle, mission_.fence());
  }
  if (!under_way()) return;
  const Mission before = mission_;
  try {
    Orders orders;
    *orders.mutable_tasks() = plan_.tasks();
    *orders.mutable_fence() = plan_.task_fence();
    if (!FindFault(orders).empty() || std::cmp_greater_equal(mission_.task(), plan_.tasks_size()))
      throw std::runtime_error("its tasks are damaged");
    Adopt(PlanPresentTask());
    // Stations mean nothing on another course, as after a change of the vehicle's figures.
    if (std::abs(before.progress().length_m() - course().length()) > config_.vehicle().width_m() &&
        before.progress().done_m() > 0) {
      throw std::runtime_error("its path is no longer the same");
    }
  } catch (const std::runtime_error& error) {
    plan_.clear_tasks();
    return Enter(MISSION_UNREACHABLE,
                 fmt::format("the saved mission cannot go on: {}", error.what()));
  }
  if (before.has_progress()) *mission_.mutable_progress() = before.progress();
  if (before.progress().done_m() > 0) planned_.left_out.clear();
  if (before.paused()) Pause(before.reason());
}

void MissionKeeper::AddUnsaved(SavedMap& saved) {
  *saved.mutable_mission() = mission_;
  if (mission_.has_home()) *saved.mutable_trail() = trail_.TakeUnsaved();
  if (std::exchange(saved_serial_, task_serial_) == task_serial_ && tasks_saved_) return;
  if (plan_.tasks().empty()) return;
  *saved.mutable_plan() = plan_;
  if (std::exchange(tasks_saved_, true)) saved.mutable_plan()->clear_tasks();
}

const Fence& MissionKeeper::FenceFor(const Orders& orders) const {
  return orders.has_fence() ? orders.fence() : mission_.fence();
}

Vec2 MissionKeeper::HomeOr(Vec2 vehicle) const {
  return mission_.has_home() ? ToVec2(mission_.home()) : vehicle;
}

Task MissionKeeper::Placed(Task task, Vec2 vehicle) const {
  if (task.route().back()) {
    *task.mutable_route() = trail_.Back();
    if (task.route().sections().empty()) task.mutable_goal()->set_home(true);
  }
  if (task.goal().home()) *task.mutable_goal()->mutable_place() = ToPoint(HomeOr(vehicle));
  return task;
}

PlannedTask MissionKeeper::Plan(const MissionPlan& plan, int index, int laps) const {
  const Pose2 start{ToVec2(plan.task_start()), plan.task_start_heading_rad()};
  return PlanTask(config_, Placed(plan.tasks(index), start.position), plan.task_fence(), start,
                  LapsAreOneCourse(plan.tasks()) ? std::max(laps, 1) : 1);
}

PlannedTask MissionKeeper::PlanPresentTask() const {
  return Plan(plan_, static_cast<int>(mission_.task()), static_cast<int>(mission_.laps()));
}

void MissionKeeper::BeginTask(const Pose2& vehicle, double time_s) {
  SetStart(plan_, vehicle, mission_.fence());
  try {
    Adopt(PlanPresentTask());
  } catch (const std::runtime_error& error) {
    Enter(MISSION_UNREACHABLE, error.what());
    NoteEnd(time_s);
  }
}

void MissionKeeper::Adopt(PlannedTask planned) {
  planned_ = std::move(planned);
  ++task_serial_;
  rests_until_s_.reset();
  skipped_in_task_ = false;
  *mission_.mutable_goal() = ToPoint(planned_.end);
  mission_.clear_later_goals();
  for (int k = static_cast<int>(mission_.task()) + 1; k < plan_.tasks_size(); ++k)
    *mission_.add_later_goals() =
        ToPoint(EndOf(plan_.tasks(k), HomeOr(ToVec2(plan_.task_start()))));
  mission_.clear_progress();
  if (!course().empty()) mission_.mutable_progress()->set_length_m(course().length());
  mission_.set_speed_m_s(task().speed_m_s());
  mission_.set_goal_radius_m(task().radius_m());
  mission_.set_recovery(RECOVERY_NONE);
  Enter(MISSION_DRIVING, "searching for a route");
}

void MissionKeeper::Arrive(const Pose& pose, const std::string& reason) {
  mission_.set_recovery(RECOVERY_NONE);
  arrival_ = reason;
  rests_until_s_ = rests_until_s_.value_or(pose.time_s() + task().pause_s());
  if (pose.time_s() < *rests_until_s_) {
    return Enter(MISSION_WAITING, fmt::format("it pauses at the goal for another {:.0f} s",
                                              *rests_until_s_ - pose.time_s()));
  }
  if (!skipped_in_task_) return Enter(MISSION_ARRIVED, reason);
  Enter(MISSION_UNREACHABLE, DescribeSkip(*mission_.skipped().rbegin()));
}

void MissionKeeper::NoteEnd(double time_s) {
  if (mission_.has_follow()) plan_.clear_tasks();
  mission_.clear_follow();
  mission_.clear_paused();
  rests_until_s_.reset();
  ++task_serial_;
  RecordTaskEnd(mission_, plan_.tasks_size(), time_s);
}

void MissionKeeper::EndTask(const Pose2& vehicle, double time_s) {
  NoteEnd(time_s);
  const bool ends_lap = std::cmp_greater_equal(mission_.task() + 1, plan_.tasks_size());
  if (ends_lap)
    mission_.set_lap(LapsAreOneCourse(plan_.tasks()) ? mission_.laps() : mission_.lap() + 1);
  if (!ends_lap || mission_.lap() < mission_.laps()) {
    mission_.set_task(ends_lap ? 0 : mission_.task() + 1);
    BeginTask(vehicle, time_s);
  }
  if (under_way() || mission_.first_failure().empty()) return;
  const std::uint64_t more = mission_.skipped_count();
  Enter(MISSION_UNREACHABLE,
        mission_.first_failure() +
            (more > 1 ? fmt::format("; {} stretches were skipped in all", more) : ""));
}

void MissionKeeper::Enter(MissionState state, const std::string& reason) {
  if (state != mission_.state()) LogInfo(reason);
  mission_.set_state(state);
  mission_.set_reason(reason);
}

}  // namespace screeway
