#include "console/missions/orders.h"

#include <fmt/core.h>

#include "common/conversions.h"
#include "common/input_error.h"
#include "common/io/limits.h"
#include "common/places/fence_lines.h"
#include "common/places/orders_check.h"
#include "console/missions/fence_maker.h"

namespace screeway {
namespace {

// A logged drive has a different speed at each point. Only a change by this factor begins a new
// section.
constexpr double kSpeedChange = 1.25;
// A lower speed in a log is a standstill, and is not taken as a speed limit.
constexpr double kSlowest = 0.1;

class TaskMaker {
 public:
  TaskMaker(const MissionStyle& style, const Locality& locality, Orders& orders)
      : style_(style), locality_(locality), fence_(orders.fence()), orders_(orders) {}

  void Add(const Shape& step) {
    if (step.stands_alone) route_ = nullptr;
    if (step.kind == Shape::Kind::kCover) {
      Task& task = NewTask(step);
      task.mutable_cover()->set_spacing_m(step.spacing_m);
      if (step.heading_rad) task.mutable_cover()->set_angle_rad(*step.heading_rad);
      if (step.speed_m_s >= kSlowest) task.set_speed_m_s(step.speed_m_s);
      CheckLimits(step, task);
    } else if (step.kind == Shape::Kind::kBack) {
      NewTask(step).mutable_route()->set_back(true);
    } else if (step.kind == Shape::Kind::kHome) {
      AddGoal(step, nullptr);
    } else if (style_.follow.value_or(step.kind == Shape::Kind::kLine)) {
      AddToRoute(step);
    } else {
      for (const WrittenPlace& place : step.places) AddGoal(step, &place);
    }
  }

 private:
  Task& NewTask(const Shape& step, const WrittenPlace* place = nullptr) {
    if (orders_.tasks_size() == kMostGoals) {
      throw InputError(fmt::format(
          "{}: there are more than {} goals; to drive the points as one route, use --follow",
          place != nullptr ? place->source : step.source, kMostGoals));
    }
    route_ = nullptr;
    Task& task = *orders_.add_tasks();
    task.set_speed_m_s(style_.speed_m_s);
    task.set_radius_m(style_.radius_m);
    task.set_pause_s(style_.pause_s);
    if (style_.corridor_m) task.set_corridor_m(*style_.corridor_m);
    if (step.corridor_m) task.set_corridor_m(*step.corridor_m);
    return task;
  }

  Vec2 Locate(const WrittenPlace& place) const {
    const Vec2 point = locality_.LocateGoal(place);
    if (const char* where = fence_.WhyForbidden(point))
      throw InputError(fmt::format("{}: this goal is {}", place.source, where));
    return point;
  }

  static void CheckLimits(const Shape& step, const google::protobuf::Message& message) {
    if (const std::string fault = FindBrokenLimit(message); !fault.empty())
      throw InputError(fmt::format("{}: {}", step.source, fault));
  }

  // A null `place` means home.
  void AddGoal(const Shape& step, const WrittenPlace* place) {
    Goal goal;
    if (style_.heading_rad) goal.set_heading_rad(*style_.heading_rad);
    if (step.heading_rad) goal.set_heading_rad(*step.heading_rad);
    goal.set_home(place == nullptr);
    if (place != nullptr) *goal.mutable_place() = ToPoint(Locate(*place));
    if (place != nullptr && step.heading_rad && locality_.origin &&
        locality_.UnitsOf(*place) == Units::kDegrees) {
      goal.set_heading_rad(
          *step.heading_rad +
          LocalFrame(*locality_.origin).ConvergenceRad({place->first, place->second}));
    }
    const bool repeats =
        !orders_.tasks().empty() && step.pause_s == 0 &&
        orders_.tasks().rbegin()->goal().SerializeAsString() == goal.SerializeAsString();
    if (repeats) return;
    Task& task = NewTask(step, place);
    *task.mutable_goal() = std::move(goal);
    if (step.speed_m_s >= kSlowest) task.set_speed_m_s(step.speed_m_s);
    if (step.radius_m > 0) task.set_radius_m(step.radius_m);
    if (step.pause_s > 0) task.set_pause_s(step.pause_s);
    CheckLimits(step, task);
  }

  void AddToRoute(const Shape& step) {
    const bool begins = route_ == nullptr;
    if (begins) route_ = &NewTask(step);
    auto& sections = *route_->mutable_route()->mutable_sections();
    const double speed = step.speed_m_s >= kSlowest ? step.speed_m_s : 0;
    const bool is_line = step.kind == Shape::Kind::kLine;
    const double before = begins ? 0 : sections.rbegin()->speed_m_s();
    if (begins || is_line || std::max(speed, before) > kSpeedChange * std::min(speed, before) ||
        speed < before - kSlowest) {
      Route::Section& section = *sections.Add();
      section.set_speed_m_s(speed);
      section.set_reverse(step.reverse);
      section.set_any_way(!begins && is_line && !step.goes_on);
      CheckLimits(step, section);
      // A route that goes on after a pause begins where the vehicle paused.
      if (begins && paused_at_ && !is_line) AddPoint(section, *paused_at_);
    }
    Vec2 last;
    for (const WrittenPlace& place : step.places)
      AddPoint(*sections.rbegin(), last = Locate(place));
    paused_at_.reset();
    if (step.pause_s == 0) return;
    route_->set_pause_s(step.pause_s);
    route_ = nullptr;
    paused_at_ = last;
  }

  static void AddPoint(Route::Section& section, Vec2 point) {
    section.add_x_m(point.x);
    section.add_y_m(point.y);
  }

  const MissionStyle& style_;
  const Locality& locality_;
  FenceLines fence_;
  Orders& orders_;
  Task* route_ = nullptr;  // The open route, to which further points are added.
  std::optional<Vec2> paused_at_;
};

}  // namespace

Orders MakeOrders(const Itinerary& itinerary, const Locality& locality) {
  Orders orders;
  const auto check = [&](const std::vector<Shape>& shapes) {
    std::string fault = FindFault(orders);
    if (fault.empty()) fault = FindBrokenLimit(orders);
    if (!fault.empty() && !shapes.empty())
      throw InputError(fmt::format("{}: {}", shapes.back().source, fault));
  };
  if (!itinerary.areas.empty()) *orders.mutable_fence() = MakeFence(itinerary.areas, locality);
  check(itinerary.areas);
  TaskMaker maker(itinerary.style, locality, orders);
  const MissionStyle& style = itinerary.style;
  if (style.cover_m)
    maker.Add({.kind = Shape::Kind::kCover,
               .source = "--cover",
               .heading_rad = style.row_angle_rad,
               .spacing_m = *style.cover_m});
  for (const Shape& step : itinerary.steps) {
    if (!style.cover_m || step.kind != Shape::Kind::kCover) maker.Add(step);
  }
  if (itinerary.style.laps > 1) orders.set_laps(*itinerary.style.laps);
  check(itinerary.steps);
  return orders;
}

std::string DescribeGoals(const Itinerary& itinerary, const Locality& locality) {
  if (itinerary.steps.empty() || itinerary.steps[0].places.empty()) return "";
  const Shape& first = itinerary.steps[0];
  const WrittenPlace& place = first.places[0];
  std::size_t count = 0;
  for (const Shape& step : itinerary.steps) count += std::max<std::size_t>(step.places.size(), 1);
  const bool is_route = itinerary.style.follow.value_or(first.kind == Shape::Kind::kLine);
  return fmt::format(
      "{} is taken as {}.\n",
      count == 1 ? "The goal"
                 : fmt::format("The first of {} {}", count, is_route ? "points" : "goals"),
      locality.UnitsOf(place) == Units::kDegrees
          ? fmt::format("latitude {:.6f}, longitude {:.6f}", place.first, place.second)
          : fmt::format("{} metres east and {} north", place.first, place.second));
}

}  // namespace screeway
