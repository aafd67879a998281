#include "planner/mission_keeper.h"

#include "common/arcs.h"
#include "common/conversions.h"
#include "common/log.h"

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

void MissionKeeper::Begin(std::uint64_t request_id, Vec2 goal) {
  mission_.set_request_id(request_id);
  *mission_.mutable_goal() = ToPoint(goal);
  visits_.clear();
  last_time_s_.reset();
  waited_s_ = fruitless_s_ = 0;
  Enter(MISSION_DRIVING, "searching for a route");
}

void MissionKeeper::Update(const Pose& pose, RouteStatus route, bool free_to_move) {
  if (!under_way()) return;
  const double seconds = std::max(pose.time_s() - last_time_s_.value_or(pose.time_s()), 0.0);
  last_time_s_ = pose.time_s();
  const Vec2 position = ToPose2(pose).position;
  const double miss = Distance(position, ToVec2(mission_.goal()));
  if (miss < config_.goal_radius_m() && std::abs(pose.speed_m_s()) < kRestSpeed) {
    return Enter(MISSION_ARRIVED, fmt::format("at rest {:.1f} m from the goal", miss));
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

}  // namespace screeway
