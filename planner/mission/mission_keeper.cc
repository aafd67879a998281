#include "planner/mission/mission_keeper.h"

#include <fmt/format.h>

#include "common/arcs.h"
#include "common/conversions.h"
#include "common/io/log.h"
#include "common/places/orders_check.h"

namespace screeway {
namespace {

// Into a dead end, out again, and once more for a manoeuvre.
constexpr int kUsefulVisits = 4;

const char* WhyNoRoute(RouteStatus route) {
  switch (route) {
    case RouteStatus::kGoalInObstacle:
      return "the goal lies in an obstacle";
    case RouteStatus::kGoalEnclosed:
      return "the goal is enclosed by obstacles, or lies in one";
    case RouteStatus::kVehicleEnclosed:
      return "the vehicle is enclosed by obstacles";
    case RouteStatus::kDetourTooLong:
      return "no way round is left within mission.max_detour_m";
    default:
      return nullptr;
  }
}

}  // namespace

MissionKeeper::MissionKeeper(const Config& config)
    : config_(config.mission()), blocks_(config.vehicle().front_m() + config.vehicle().rear_m()) {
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
  mission_.mutable_later_goals()->Assign(orders.goals().begin() + 1, orders.goals().end());
  BeginGoal(orders.goals(0));
}

void MissionKeeper::Resume(const Mission& saved) {
  mission_ = saved;
  fence_ = FenceLines(saved.fence());
  if (under_way()) BeginGoal(saved.goal());
}

bool MissionKeeper::Update(const Pose& pose, RouteStatus route, bool free_to_move) {
  if (!under_way()) return false;
  Judge(pose, route, free_to_move);
  if (under_way()) return false;
  EndGoal(pose.time_s());
  return true;
}

void MissionKeeper::BeginGoal(const Point& goal) {
  *mission_.mutable_goal() = goal;
  visits_.clear();
  last_time_s_.reset();
  waited_s_ = fruitless_s_ = 0;
  Enter(MISSION_DRIVING, "searching for a route");
}

void MissionKeeper::Judge(const Pose& pose, RouteStatus route, bool free_to_move) {
  const double seconds = std::max(pose.time_s() - last_time_s_.value_or(pose.time_s()), 0.0);
  last_time_s_ = pose.time_s();
  const Vec2 position = ToPose2(pose).position;
  const double miss = Distance(position, ToVec2(mission_.goal()));
  if (miss < config_.goal_radius_m() && AtRest(pose)) {
    return Enter(MISSION_ARRIVED, fmt::format("at rest {:.1f} m from the goal", miss));
  }
  if (const char* where = fence_.WhyForbidden(ToVec2(mission_.goal()))) {
    return Enter(MISSION_UNREACHABLE, fmt::format("the goal is {}", where));
  }
  if (const char* where = fence_.WhyForbidden(position)) {
    return Enter(MISSION_WAITING, fmt::format("the vehicle is {}", where));
  }
  if (const char* why = WhyNoRoute(route)) {
    if (mission_.state() == MISSION_WAITING) waited_s_ += seconds;
    return Enter(waited_s_ < config_.wait_for_route_s() ? MISSION_WAITING : MISSION_UNREACHABLE,
                 why);
  }
  if (route == RouteStatus::kSearching) return Enter(MISSION_DRIVING, "searching for a route");
  // A route that flickers open must not start the wait afresh, so only progress does.
  if (BreaksNewGround(position)) waited_s_ = fruitless_s_ = 0;
  if (free_to_move) fruitless_s_ += seconds;
  if (fruitless_s_ > config_.patience_s()) {
    return Enter(MISSION_UNREACHABLE, "the vehicle cannot drive the routes that are left");
  }
  Enter(MISSION_DRIVING, "on its way");
}

void MissionKeeper::EndGoal(double time_s) {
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

bool MissionKeeper::BreaksNewGround(Vec2 position) {
  const Cell block = blocks_.CellAt(position);
  if (block == block_ && !visits_.empty()) return false;
  block_ = block;
  return ++visits_[block] <= kUsefulVisits;
}

std::string Describe(const Orders& orders, Vec2 vehicle) {
  std::vector<std::string> parts;
  if (!orders.goals().empty()) {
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
