#include "common/places/orders_check.h"

#include <fmt/core.h>

#include "common/conversions.h"
#include "proto/operator.pb.h"

namespace screeway {
namespace {

std::string FindFaultOfTasks(const Orders& orders) {
  int points = 0;
  for (const Task& task : orders.tasks()) {
    if (task.kind_case() == Task::KIND_NOT_SET) return "a task is no goal, route or coverage";
    if (task.has_goal() && task.goal().has_place() == task.goal().home())
      return "a goal needs either a place or home";
    if (task.has_route() && task.route().sections().empty() != task.route().back())
      return "a route needs either sections or back";
    for (const Route::Section& section : task.route().sections()) {
      const auto is_sound = [](double value) { return std::abs(value) <= kFarthestCoordinate; };
      if (section.x_m().empty() || section.x_m_size() != section.y_m_size())
        return "a section of a route needs points, each with an x and a y";
      if (!std::ranges::all_of(section.x_m(), is_sound) ||
          !std::ranges::all_of(section.y_m(), is_sound)) {
        return "a point of a route is not a number, or is more than 100 km from the origin";
      }
      points += section.x_m_size();
    }
  }
  if (points <= kMostRoutePoints) return "";
  return fmt::format("the routes have {} points, and the limit is {}", points, kMostRoutePoints);
}

std::string FindFaultOfFence(const Fence& fence) {
  std::vector<int> counts;
  for (const auto* areas : {&fence.keep_in(), &fence.keep_out()}) {
    for (const Area& area : *areas) counts.push_back(area.corners_size());
  }
  for (const SpeedZone& zone : fence.speed_zones()) counts.push_back(zone.area().corners_size());
  int corners = 0;
  for (const int count : counts) {
    if (count < 3) return "an area of the fence has fewer than three corners";
    corners += count;
  }
  if (corners <= kMostFenceCorners) return "";
  return fmt::format("the fence has {} corners, and the limit is {}", corners, kMostFenceCorners);
}

}  // namespace

std::string FindFault(const Orders& orders) {
  const int goals = orders.goals_size() + orders.tasks_size();
  if (goals > kMostGoals)
    return fmt::format("there are {} goals, and the limit is {}", goals, kMostGoals);
  if (orders.has_follow() && goals > 0) return "it cannot both follow and go to goals";
  if (!orders.goals().empty() && !orders.tasks().empty()) return "give either goals or tasks";
  const std::string fault = FindFaultOfTasks(orders);
  return fault.empty() ? FindFaultOfFence(orders.fence()) : fault;
}

}  // namespace screeway
