#include "planner/mission/order_review.h"

#include <fmt/format.h>

#include "common/conversions.h"
#include "common/places/orders_check.h"
#include "planner/course/region.h"

namespace screeway {
namespace {

Polyline PointsOf(const Route& route) {
  Polyline line;
  for (const Route::Section& section : route.sections()) {
    for (int k = 0; k < section.x_m_size(); ++k) line.push_back({section.x_m(k), section.y_m(k)});
  }
  return line;
}

// Only the path follower can keep to a line, so without it a route's corners become goals.
void MakeGoalsOfRoutes(const Config& config, Orders& orders) {
  google::protobuf::RepeatedPtrField<Task> tasks;
  tasks.Swap(orders.mutable_tasks());
  for (Task& task : tasks) {
    if (task.has_cover() || task.route().back() || task.goal().has_heading_rad()) {
      throw std::runtime_error(
          "coverage, the way back and a goal's heading need manoeuvres.enabled");
    }
    const Polyline corners = Thinned(PointsOf(task.route()), config.mission().goal_radius_m() / 2);
    for (std::size_t k = 0; k + 1 < corners.size(); ++k) {
      Task& corner = *orders.add_tasks();
      *corner.mutable_goal()->mutable_place() = ToPoint(corners[k]);
      corner.set_speed_m_s(task.speed_m_s());
    }
    if (!corners.empty()) *task.mutable_goal()->mutable_place() = ToPoint(corners.back());
    *orders.add_tasks() = std::move(task);
  }
}

void ThrowFault(const Orders& orders) {
  if (const std::string fault = FindFault(orders); !fault.empty()) throw std::runtime_error(fault);
}

void CheckOutline(const Area& area, const char* name) {
  constexpr double kLeastSquareMetres = 1e-3;
  const Polyline corners = CornersOf(area);
  if (Region::Inside(corners).area() < kLeastSquareMetres) {
    throw std::runtime_error(
        fmt::format("the {} at {:.1f},{:.1f} has no size", name, corners[0].x, corners[0].y));
  }
  if (const std::optional<Vec2> crossing = Region::FindCrossing(corners)) {
    throw std::runtime_error(fmt::format("the outline of a {} crosses itself at {:.1f},{:.1f}",
                                         name, crossing->x, crossing->y));
  }
}

void CheckOutlines(const Fence& fence) {
  for (const Area& area : fence.keep_in()) CheckOutline(area, "keep-in area");
  for (const Area& area : fence.keep_out()) CheckOutline(area, "keep-out area");
  for (const SpeedZone& zone : fence.speed_zones()) CheckOutline(zone.area(), "speed zone");
}

void CheckPlaces(const MissionConfig& config, const Orders& orders, const FenceLines& fence,
                 Vec2 vehicle) {
  for (int k = 0; k < orders.tasks_size(); ++k) {
    const Task& task = orders.tasks(k);
    if (!task.goal().has_place() && task.route().sections().empty()) continue;
    const std::string name = task.has_route()           ? "the route's end"
                             : orders.tasks_size() == 1 ? "the goal"
                                                        : fmt::format("goal {}", k + 1);
    const Vec2 end = EndOf(task, vehicle);
    if (Distance(end, vehicle) > config.max_goal_distance_m()) {
      throw std::runtime_error(
          fmt::format("{} is {:.0f} m away, and mission.max_goal_distance_m is {}", name,
                      Distance(end, vehicle), config.max_goal_distance_m()));
    }
    if (const char* where = fence.WhyForbidden(end))
      throw std::runtime_error(fmt::format("{} is {}", name, where));
  }
  if (const char* where = orders.tasks().empty() ? nullptr : fence.WhyForbidden(vehicle))
    throw std::runtime_error(fmt::format("the vehicle is {}", where));
}

std::string DescribeTask(const Task& task, int count, Vec2 vehicle) {
  const std::string name = count == 1 ? "the goal" : fmt::format("goal 1 of {}", count);
  if (task.has_cover())
    return fmt::format("it covers the area in rows {:g} m apart", task.cover().spacing_m());
  if (task.route().back()) return "it goes back along its own trajectory";
  if (task.goal().home()) return name + " is home";
  const Vec2 end = EndOf(task, vehicle);
  if (task.has_route()) {
    return fmt::format("{} is the end of a route of {} points, at {:.6g},{:.6g}", name,
                       PointsOf(task.route()).size(), end.x, end.y);
  }
  return fmt::format("{} is {:.6g},{:.6g}, {:.0f} m away", name, end.x, end.y,
                     Distance(end, vehicle));
}

}  // namespace

Orders Reviewed(const Config& config, Orders orders, const Fence& fence, Vec2 vehicle) {
  ThrowFault(orders);
  CheckOutlines(orders.fence());
  for (const Point& goal : orders.goals())
    *orders.add_tasks()->mutable_goal()->mutable_place() = goal;
  orders.clear_goals();
  if (!config.manoeuvres().enabled()) MakeGoalsOfRoutes(config, orders);
  if (orders.has_fence()) *orders.mutable_fence() = WithAreasJoined(orders.fence());
  ThrowFault(orders);
  const Fence& in_force = orders.has_fence() ? orders.fence() : fence;
  if (in_force.keep_in().empty() && std::ranges::any_of(orders.tasks(), &Task::has_cover))
    throw std::runtime_error("coverage needs an area to keep in; give a file with one, or a fence");
  CheckPlaces(config.mission(), orders, FenceLines(in_force), vehicle);
  return orders;
}

Vec2 EndOf(const Task& task, Vec2 home) {
  if (task.goal().has_place()) return ToVec2(task.goal().place());
  if (task.route().sections().empty()) return home;
  const Route::Section& last = *task.route().sections().rbegin();
  return {*last.x_m().rbegin(), *last.y_m().rbegin()};
}

std::string Describe(const Orders& orders, Vec2 vehicle) {
  std::vector<std::string> parts;
  if (orders.has_follow()) {
    parts.push_back(fmt::format("it follows track {} at {:.1f} m", orders.follow().track(),
                                orders.follow().distance_m()));
  } else if (!orders.tasks().empty()) {
    parts.push_back(DescribeTask(orders.tasks(0), orders.tasks_size(), vehicle));
    if (orders.laps() > 1) parts.push_back(fmt::format("{} laps", orders.laps()));
  }
  if (orders.has_fence()) {
    const Fence& fence = orders.fence();
    parts.push_back(fence.keep_in_size() + fence.keep_out_size() == 0
                        ? "there is no fence"
                        : fmt::format("areas to keep in: {}, to keep out of: {}",
                                      fence.keep_in_size(), fence.keep_out_size()));
    if (!fence.speed_zones().empty())
      parts.push_back(fmt::format("speed zones: {}", fence.speed_zones_size()));
    if (const char* where = FenceLines(fence).WhyForbidden(vehicle)) {
      parts.push_back(fmt::format("the vehicle is {}, and moves only by hand", where));
    }
  }
  return parts.empty() ? "nothing was ordered" : fmt::format("{}", fmt::join(parts, "; "));
}

}  // namespace screeway
