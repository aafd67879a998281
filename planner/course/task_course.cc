#include "planner/course/task_course.h"

#include <fmt/core.h>

#include "common/conversions.h"
#include "planner/course/coverage.h"
#include "planner/course/route_fit.h"

namespace screeway {
namespace {

// These limits keep the planning of one task to seconds.
constexpr double kMostVertices = 1e6;
constexpr double kMostTurnsTried = 3e5;
constexpr double kMostHeadlandPasses = 100;

std::vector<Vertex> VerticesOf(const Route& route, const RouteFitter& fitter, double radius) {
  std::vector<Vertex> vertices;
  const auto& sections = route.sections();
  for (auto section = sections.begin(); section != sections.end();) {
    // Sections that differ only in their speeds are one recording, and are smoothed together.
    const auto end = std::find_if(section + 1, sections.end(), [&](const Route::Section& next) {
      return next.any_way() || next.reverse() != section->reverse();
    });
    Polyline line;
    for (auto part = section; part != end; ++part) {
      for (int k = 0; k < part->x_m_size(); ++k) line.push_back({part->x_m(k), part->y_m(k)});
    }
    line = Denoised(line, radius);
    for (auto point = line.begin(); section != end; point += section++->x_m_size()) {
      const std::size_t first = vertices.size();
      const double speed = section->speed_m_s() > 0 ? section->speed_m_s() : kInfinity;
      for (const Vec2 corner : fitter.Corners({point, point + section->x_m_size()}))
        vertices.push_back({corner, section->reverse(), Purpose::kLine, speed});
      if (section->any_way())
        vertices[first] = {vertices[first].place, false, Purpose::kLead, speed};
    }
  }
  return vertices;
}

PlannedTask PlanRoute(const Config& config, const Route& route, const FenceRoom& room,
                      const Pose2& start, int laps) {
  const RouteFitter fitter(config, room);
  const std::vector<Vertex> lap = VerticesOf(route, fitter, TurnRules(config).radius);
  if (static_cast<double>(lap.size()) * laps > kMostVertices)
    throw std::runtime_error("the route has too many corners for so many laps");
  std::vector<Vertex> vertices;
  // From nearer than its turning circle, the vehicle joins the route as it joins it after a detour.
  const double near = 2 * TurnRules(config).radius;
  if (Distance(start.position, lap[0].place) > near || lap.size() == 1)
    vertices.push_back({start.position});
  for (int k = 0; k < laps; ++k) {
    // The ends of a recorded loop never quite meet, and the step between them has any direction.
    const bool closes = k > 0 && lap.size() > 2 &&
                        Distance(lap.back().place, lap[0].place) < config.vehicle().width_m();
    if (!closes) vertices.push_back({lap[0].place, false, Purpose::kLead, lap[0].speed});
    vertices.insert(vertices.end(), lap.begin() + 1, lap.end());
  }
  PlannedTask planned{fitter.Fit(std::move(vertices)), lap.back().place, {}};
  if (!planned.course.empty() && planned.course.NextOrdered(0) == planned.course.length())
    planned.course = {};
  return planned;
}

PlannedTask PlanCover(const Config& config, const Cover& cover, const Fence& fence,
                      const FenceRoom& room, const Pose2& start) {
  if (fence.keep_in().empty()) throw std::runtime_error("coverage needs an area to keep in");
  PlannedTask planned;
  for (const Region::Part& part : Region::Within(fence).Parts()) {
    const Region field = Region::Of(part);
    if (!field.Holds(start.position)) {
      Stretch& stretch = planned.left_out.emplace_back();
      *stretch.mutable_from() = *stretch.mutable_to() = ToPoint(part.outline[0]);
      stretch.set_length_m(field.area() / cover.spacing_m());
      stretch.set_reason(
          fmt::format("the fence leaves no way into this area of {:.0f} m2", field.area()));
      continue;
    }
    double edge = LengthOf(part.outline);
    for (const Polyline& hole : part.holes) edge += LengthOf(hole);
    const double rows_in_a_turn = TurnRules(config).radius / cover.spacing_m() + 1;
    if (edge / cover.spacing_m() * rows_in_a_turn > kMostTurnsTried ||
        rows_in_a_turn > kMostHeadlandPasses) {
      throw std::runtime_error("the rows are too close together for this area and vehicle");
    }
    planned.course = PlanCoverage(config, cover, field, room, start);
  }
  if (planned.course.empty())
    throw std::runtime_error("the vehicle is in no area that is wide enough for a row");
  planned.end = planned.course.At(planned.course.length()).position;
  return planned;
}

// A goal with a heading or a small radius gets a course: a gap, and then a short straight run onto
// the goal, which lets the heading settle.
PlannedTask PlanGoal(const Config& config, const Task& task, const Pose2& start) {
  const Goal& goal = task.goal();
  PlannedTask planned{{}, ToVec2(goal.place()), {}};
  // The search for a goal is too coarse to end within less than the configured radius.
  const bool exact = task.radius_m() > 0 && task.radius_m() < config.mission().goal_radius_m();
  if (!config.manoeuvres().enabled() || !(goal.has_heading_rad() || exact)) return planned;
  const double heading =
      goal.has_heading_rad() ? goal.heading_rad() : Bearing(planned.end - start.position);
  const double run = config.manoeuvres().step_m();
  const Pose2 from = AlongArc({planned.end, heading}, 0, -run);
  planned.course.AddGap(start.position, from.position);
  planned.course.Add({.from = from, .length = run});
  return planned;
}

}  // namespace

bool LapsAreOneCourse(const google::protobuf::RepeatedPtrField<Task>& tasks) {
  return tasks.size() == 1 && tasks[0].has_route() && tasks[0].pause_s() == 0;
}

PlannedTask PlanTask(const Config& config, const Task& task, const Fence& fence, const Pose2& start,
                     int laps) {
  if (task.has_goal()) return PlanGoal(config, task, start);
  const FenceRoom room(config, FenceLines(fence));
  if (task.has_route()) return PlanRoute(config, task.route(), room, start, laps);
  return PlanCover(config, task.cover(), fence, room, start);
}

}  // namespace screeway
