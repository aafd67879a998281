#include "planner/mission/mission_keeper.h"

#include <fmt/format.h>

#include "common/arcs.h"
#include "common/conversions.h"
#include "common/io/log.h"
#include "common/places/orders_check.h"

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

MissionKeeper::MissionKeeper(const Config& config) : config_(config.mission()) {
  mission_.set_reason("it has no goal");
}

std::string MissionKeeper::FindObjection(const Orders& orders, Vec2 vehicle) const {
  if (std::string fault = FindFault(orders); !fault.empty()) return fault;
  const FenceLines fence = orders.has_fence() ? FenceLines(orders.fence()) : fence_;
  for (int k = 0; k < orders.goals_size(); ++k) {
    const std::string name = orders.goals_size() == 1 ? "the goal" : fmt::format("goal {}", k + 1);
    const Vec2 goal = ToVec2(orders.goals(k));
    if (Distance(goal, vehicle) > config_.max_goal_distance_m()) {
      return fmt::format("{} is {:.0f} m away, and mission.max_goal_distance_m is {}", name,
                         Distance(goal, vehicle), config_.max_goal_distance_m());
    }
    if (const char* where = fence.WhyForbidden(goal)) return fmt::format("{} is {}", name, where);
  }
  const char* where = orders.goals().empty() ? nullptr : fence.WhyForbidden(vehicle);
  return where != nullptr ? fmt::format("the vehicle is {}", where) : "";
}

void MissionKeeper::Take(std::uint64_t request_id, const Orders& orders) {
  if (orders.has_fence()) {
    *mission_.mutable_fence() = orders.fence();
    fence_ = FenceLines(orders.fence());
  }
  if (orders.goals().empty()) return;
  mission_.set_request_id(request_id);
  mission_.clear_ended_goals();
  mission_.clear_follow();
  if (orders.has_follow()) *mission_.mutable_follow() = orders.follow();
  mission_.mutable_later_goals()->Assign(orders.goals().begin() + 1, orders.goals().end());
  BeginGoal(orders.goals(0));
}

void MissionKeeper::MoveGoal(Vec2 goal) { *mission_.mutable_goal() = ToPoint(goal); }

void MissionKeeper::LoseLeader(double time_s) {
  mission_.set_recovery(RECOVERY_NONE);
  Enter(MISSION_UNREACHABLE,
        fmt::format("track {}, which it followed, is lost", mission_.follow().track()));
  EndGoal(time_s);
}

void MissionKeeper::Resume(const Mission& saved) {
  mission_ = saved;
  fence_ = FenceLines(saved.fence());
  // The track's id may be another's by now.
  if (saved.has_follow()) LoseLeader(saved.time_s());
  if (under_way()) BeginGoal(saved.goal());
}

bool MissionKeeper::Update(const Pose& pose, RouteStatus route, const std::string& closed,
                           Recovery recovery) {
  if (!under_way()) return false;
  mission_.set_recovery(recovery);
  Judge(pose, route, closed);
  if (under_way()) return false;
  EndGoal(pose.time_s());
  return true;
}

void MissionKeeper::BeginGoal(const Point& goal) {
  *mission_.mutable_goal() = goal;
  mission_.set_recovery(RECOVERY_NONE);
  Enter(MISSION_DRIVING, "searching for a route");
}

void MissionKeeper::Judge(const Pose& pose, RouteStatus route, const std::string& closed) {
  const Vec2 position = ToPose2(pose).position;
  const double miss = Distance(position, ToVec2(mission_.goal()));
  if (miss < config_.goal_radius_m() && AtRest(pose) && !mission_.has_follow()) {
    mission_.set_recovery(RECOVERY_NONE);
    return Enter(MISSION_ARRIVED, fmt::format("at rest {:.1f} m from the goal", miss));
  }
  if (const char* where = fence_.WhyForbidden(ToVec2(mission_.goal()))) {
    return Enter(MISSION_UNREACHABLE, fmt::format("the goal is {}", where));
  }
  if (const char* where = fence_.WhyForbidden(position)) {
    return Enter(MISSION_WAITING, fmt::format("the vehicle is {}", where));
  }
  if (mission_.recovery() == RECOVERY_GIVING_UP) {
    return Enter(MISSION_UNREACHABLE,
                 closed.empty() ? "the vehicle cannot drive the routes that are left" : closed);
  }
  const char* activity = ActivityOf(mission_.recovery());
  if (!closed.empty()) return Enter(MISSION_WAITING, fmt::format("{}: {}", activity, closed));
  if (mission_.has_follow() && mission_.recovery() == RECOVERY_NONE)
    return Enter(MISSION_DRIVING, fmt::format("following track {}", mission_.follow().track()));
  Enter(MISSION_DRIVING, route == RouteStatus::kSearching ? "searching for a route" : activity);
}

void MissionKeeper::EndGoal(double time_s) {
  mission_.clear_follow();
  GoalEnd& end = *mission_.add_ended_goals();
  *end.mutable_goal() = mission_.goal();
  end.set_arrived(mission_.state() == MISSION_ARRIVED);
  end.set_reason(mission_.reason());
  end.set_time_s(time_s);
  if (auto& later = *mission_.mutable_later_goals(); !later.empty()) {
    BeginGoal(later[0]);
    return later.DeleteSubrange(0, 1);
  }
  const auto& ends = mission_.ended_goals();
  const auto missed =
      std::find_if(ends.begin(), ends.end(), [](const GoalEnd& one) { return !one.arrived(); });
  if (missed == ends.end() || ends.size() == 1) return;
  Enter(MISSION_UNREACHABLE,
        fmt::format("goal {} of {}: {}", missed - ends.begin() + 1, ends.size(), missed->reason()));
}

void MissionKeeper::Enter(MissionState state, const std::string& reason) {
  if (state != mission_.state()) LogInfo(reason);
  mission_.set_state(state);
  mission_.set_reason(reason);
}

std::string Describe(const Orders& orders, Vec2 vehicle) {
  std::vector<std::string> parts;
  if (orders.has_follow()) {
    parts.push_back(fmt::format("it follows track {} at {:.1f} m", orders.follow().track(),
                                orders.follow().distance_m()));
  } else if (!orders.goals().empty()) {
    const Vec2 goal = ToVec2(orders.goals(0));
    parts.push_back(fmt::format(
        "{} is {:.6g},{:.6g}, {:.0f} m away",
        orders.goals_size() == 1 ? "the goal" : fmt::format("goal 1 of {}", orders.goals_size()),
        goal.x, goal.y, Distance(goal, vehicle)));
  }
  if (orders.has_fence()) {
    const Fence& fence = orders.fence();
    parts.push_back(fence.keep_in_size() + fence.keep_out_size() == 0
                        ? "there is no fence"
                        : fmt::format("areas to keep in: {}, to keep out of: {}",
                                      fence.keep_in_size(), fence.keep_out_size()));
    if (const char* where = FenceLines(fence).WhyForbidden(vehicle)) {
      parts.push_back(fmt::format("the vehicle is {}, and moves only by hand", where));
    }
  }
  return parts.empty() ? "nothing was ordered" : fmt::format("{}", fmt::join(parts, "; "));
}

}  // namespace screeway
