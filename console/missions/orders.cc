#include "console/missions/orders.h"

#include <fmt/core.h>

#include "common/conversions.h"
#include "common/input_error.h"
#include "common/places/fence_lines.h"
#include "common/places/orders_check.h"

namespace screeway {
namespace {

constexpr int kCircleCorners = 48;
constexpr double kSameCornerMetres = 1e-3;

bool Holds(const Area& area, Vec2 point) {
  Fence fence;
  *fence.add_keep_in() = area;
  return FenceLines(fence).WhyForbidden(point) == nullptr;
}

// Where an outline crosses itself, its inside is not what was drawn.
bool CrossesItself(const std::vector<Vec2>& corners) {
  const auto edge = [&](std::size_t k) {
    return Segment{corners[k], corners[(k + 1) % corners.size()]};
  };
  for (std::size_t a = 0; a < corners.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      if (edge(a).Crosses(edge(b))) return true;
    }
  }
  return false;
}

Area AreaThrough(const std::vector<WrittenPlace>& places, const std::string& source,
                 const Locality& locality) {
  std::vector<Vec2> corners;
  const auto is_last = [&](Vec2 at) { return Distance(at, corners.back()) < kSameCornerMetres; };
  for (const WrittenPlace& place : places) {
    const Vec2 corner = locality.LocateCorner(place);
    if (corners.empty() || !is_last(corner)) corners.push_back(corner);
  }
  if (corners.size() > 1 && is_last(corners.front())) corners.pop_back();
  if (corners.size() < 3 || corners.size() > kMostFenceCorners) {
    throw InputError(fmt::format("{}: an area needs 3 to {} corners, and it has {}", source,
                                 kMostFenceCorners, corners.size()));
  }
  if (CrossesItself(corners)) {
    throw InputError(source + ": its outline crosses itself; list the corners in order round it");
  }
  Area area;
  for (const Vec2 corner : corners) *area.add_corners() = ToPoint(corner);
  return area;
}

Area OutlineOfShape(const Shape& shape, const Locality& locality) {
  if (shape.kind != Shape::Kind::kCircle) return AreaThrough(shape.places, shape.source, locality);
  if (!(shape.radius_m > 0)) throw InputError(shape.source + ": its radius must be more than 0");
  // The polygon errs on the safe side of the circle.
  const double radius =
      shape.radius_m / (shape.side == Side::kOutside ? std::cos(kPi / kCircleCorners) : 1);
  const Vec2 centre = locality.LocateCorner(shape.places[0]);
  std::vector<WrittenPlace> corners;
  for (int k = 0; k < kCircleCorners; ++k) {
    const Vec2 corner = centre + radius * Direction(2 * kPi * k / kCircleCorners);
    corners.push_back({Units::kMetres, corner.x, corner.y, shape.source});
  }
  return AreaThrough(corners, shape.source, locality);
}

void AddArea(const Shape& shape, const Area& outline, Side side, const Locality& locality,
             Fence& fence) {
  if (side == Side::kOutside && !shape.holes.empty()) {
    throw InputError(shape.source + ": a keep-out area cannot have a hole; fill it in");
  }
  *(side == Side::kInside ? fence.add_keep_in() : fence.add_keep_out()) = outline;
  for (const auto& hole : shape.holes)
    *fence.add_keep_out() = AreaThrough(hole, shape.source, locality);
}

Fence MakeFence(const std::vector<Shape>& shapes, const Locality& locality) {
  Fence fence;
  std::vector<std::pair<const Shape*, Area>> unsaid;
  for (const Shape& shape : shapes) {
    const Area outline = OutlineOfShape(shape, locality);
    if (shape.side == Side::kUnsaid) {
      unsaid.emplace_back(&shape, outline);
    } else {
      AddArea(shape, outline, shape.side, locality, fence);
    }
  }
  // The one round the vehicle comes first, since the others are judged by it.
  const auto round_vehicle = [&](const auto& entry) {
    return Holds(entry.second, locality.vehicle);
  };
  std::ranges::stable_partition(unsaid, round_vehicle);
  for (const auto& entry : unsaid) {
    const auto within = [&](const Area& keep_in) {
      return std::ranges::all_of(entry.second.corners(), [&](const Point& corner) {
        return Holds(keep_in, ToVec2(corner));
      });
    };
    const bool keeps_in = round_vehicle(entry);
    if (keeps_in ? !fence.keep_in().empty() : std::ranges::none_of(fence.keep_in(), within)) {
      throw InputError(entry.first->source +
                       ": it is unclear on which side of this area the vehicle must stay; put "
                       "'fence' or 'keep out' in its name");
    }
    AddArea(*entry.first, entry.second, keeps_in ? Side::kInside : Side::kOutside, locality, fence);
  }
  return fence;
}

}  // namespace

Orders MakeOrders(const Itinerary& itinerary, const Locality& locality) {
  if (itinerary.goals.size() > kMostGoals) {
    throw InputError(fmt::format("{}: there are {} goals, and the limit is {}; simplify the route",
                                 itinerary.goals[kMostGoals].source, itinerary.goals.size(),
                                 kMostGoals));
  }
  Orders orders;
  for (const WrittenPlace& goal : itinerary.goals)
    *orders.add_goals() = ToPoint(locality.LocateGoal(goal));
  if (itinerary.areas.empty()) return orders;
  *orders.mutable_fence() = MakeFence(itinerary.areas, locality);
  if (const std::string fault = FindFault(orders); !fault.empty()) {
    throw InputError(fmt::format("{}: {}", itinerary.areas.back().source, fault));
  }
  const FenceLines lines(orders.fence());
  for (int k = 0; k < orders.goals_size(); ++k) {
    if (const char* where = lines.WhyForbidden(ToVec2(orders.goals(k)))) {
      throw InputError(fmt::format("{}: this goal is {}", itinerary.goals[k].source, where));
    }
  }
  return orders;
}

std::string DescribeGoals(const Itinerary& itinerary, const Locality& locality) {
  if (itinerary.goals.empty()) return "";
  const WrittenPlace& place = itinerary.goals[0];
  const std::size_t count = itinerary.goals.size();
  return fmt::format(
      "{} is taken as {}.\n", count == 1 ? "The goal" : fmt::format("The first of {} goals", count),
      locality.UnitsOf(place) == Units::kDegrees
          ? fmt::format("latitude {:.6f}, longitude {:.6f}", place.first, place.second)
          : fmt::format("{} metres east and {} north", place.first, place.second));
}

}  // namespace screeway
