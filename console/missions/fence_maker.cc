#include "console/missions/fence_maker.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/io/log.h"
#include "planner/course/region.h"

namespace screeway {
namespace {

constexpr int kCircleCorners = 48;
constexpr double kSameCornerMetres = 1e-3;
// Where an outline crosses itself, a loop is a surveying flaw if it has less than kFlawShare of the
// area and no disc of kFlawRadiusMetres fits into it.
constexpr double kFlawShare = 0.02;
constexpr double kFlawRadiusMetres = 1;
// An outline that crosses itself inside its area, as a star does, has more length than its edge.
constexpr double kLeastLengthShare = 0.8;
// An outline with more than kManyCorners is thinned, which moves it by at most kMostThinningMetres.
constexpr std::size_t kManyCorners = 400;
constexpr double kMostThinningMetres = 0.1;
constexpr double kLeastSpeed = 0.1;

std::string PlaceText(Vec2 place, const WrittenPlace& like, const Locality& locality) {
  std::string text = fmt::format("{:.1f},{:.1f}", place.x, place.y);
  if (!locality.origin || locality.UnitsOf(like) != Units::kDegrees) return text;
  const Geodetic degrees = LocalFrame(*locality.origin).ToGeodetic(place);
  return fmt::format("latitude {:.6f}, longitude {:.6f} ({})", degrees.lat_deg, degrees.lon_deg,
                     text);
}

// The corner of one loop that is nearest to the other.
Vec2 WhereTheyMeet(const Polyline& loop, const Polyline& other) {
  const auto distance = [&](Vec2 corner) {
    return Distance(corner,
                    std::ranges::min(other, {}, [&](Vec2 far) { return Distance(corner, far); }));
  };
  return std::ranges::min(loop, {}, distance);
}

// Removes small loops from a self-crossing outline. Returns the place of any crossing that is too
// large to mend.
std::optional<Vec2> Mend(Polyline& corners) {
  const std::optional<Vec2> crossing = Region::FindCrossing(corners);
  if (!crossing) return std::nullopt;
  const std::vector<Region::Part> parts = Region::Inside(corners).Parts();
  if (parts.empty()) return crossing;
  const Polyline& outline = parts[0].outline;
  std::vector<Polyline> loops = parts[0].holes;
  for (std::size_t k = 1; k < parts.size(); ++k) loops.push_back(parts[k].outline);
  const double area = Region::Inside(outline).area();
  for (const Polyline& loop : loops) {
    const Region inside = Region::Inside(loop);
    if (inside.area() > kFlawShare * area || inside.Grown(-kFlawRadiusMetres).area() > 0)
      return WhereTheyMeet(loop, outline);
  }
  const auto length = [](const Polyline& ring) {
    const Polyline smooth = Thinned(ring, kFlawRadiusMetres / 2);
    return LengthOf(smooth) + Distance(smooth.back(), smooth[0]);
  };
  if (length(outline) < kLeastLengthShare * length(corners)) return crossing;
  corners = outline;
  return std::nullopt;
}

Polyline OutlineThrough(const std::vector<WrittenPlace>& places, const std::string& source,
                        const Locality& locality) {
  Polyline corners;
  const auto is_last = [&](Vec2 at) { return Distance(at, corners.back()) < kSameCornerMetres; };
  for (const WrittenPlace& place : places) {
    const Vec2 corner = locality.LocateCorner(place);
    if (corners.empty() || !is_last(corner)) corners.push_back(corner);
  }
  if (corners.size() > 1 && is_last(corners.front())) corners.pop_back();
  for (int share = 8; share > 0 && corners.size() > kManyCorners; share /= 2)
    corners = Thinned(corners, kMostThinningMetres / 2 / share);
  if (corners.size() < 3)
    throw InputError(
        fmt::format("{}: an area needs 3 corners or more, and it has {}", source, corners.size()));
  if (const std::optional<Vec2> crossing = Mend(corners)) {
    throw InputError(
        fmt::format("{}: its outline crosses itself at {}; list the corners in order round it",
                    source, PlaceText(*crossing, places[0], locality)));
  }
  return corners;
}

Polyline OutlineOfShape(const Shape& shape, const Locality& locality) {
  if (shape.kind != Shape::Kind::kCircle)
    return OutlineThrough(shape.places, shape.source, locality);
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
  return OutlineThrough(corners, shape.source, locality);
}

struct Placed {
  const Shape* shape;
  Polyline outline;
  Region inside;
  Side side;

  // The share of this area that lies in the region.
  double ShareIn(const Region& region) const {
    return 1 - inside.Without(region).area() / inside.area();
  }
  [[noreturn]] void RefuseAsUnclear() const {
    throw InputError(shape->source +
                     ": it is unclear on which side of this area the vehicle must stay; put "
                     "'fence' or 'keep out' in its name");
  }
};

Region KeptIn(const std::vector<Placed>& areas) {
  std::vector<Region> regions;
  for (const Placed& area : areas) {
    if (area.side == Side::kInside) regions.push_back(area.inside);
  }
  return Region::Union(regions);
}

// Infers the side of each unlabelled area from where the vehicle and the keep-in areas are. An area
// that lies apart from every keep-in area stays Side::kUnsaid.
void SettleSides(std::vector<Placed>& areas, Vec2 vehicle) {
  constexpr double kAll = 1 - 1e-6;
  constexpr double kTouching = 0.01;
  const bool named = KeptIn(areas).area() > 0;
  const auto is_open = [](const Placed& area) {
    return area.side == Side::kUnsaid && area.shape->speed_m_s == 0;
  };
  for (Placed& area : areas) {
    if (!is_open(area) || !area.inside.Holds(vehicle)) continue;
    if (named) area.RefuseAsUnclear();
    area.side = Side::kInside;
  }
  for (bool grew = !named; std::exchange(grew, false);) {
    const Region kept_in = KeptIn(areas).Grown(kTouching);
    for (Placed& area : areas) {
      if (!is_open(area) || area.ShareIn(kept_in) < 1 - kAll || area.ShareIn(kept_in) > kAll)
        continue;
      LogWarning(area.shape->source +
                 ": it overlaps the area that holds the vehicle, so it is kept in too");
      area.side = Side::kInside;
      grew = true;
    }
  }
  const Region kept_in = KeptIn(areas).Grown(kTouching);
  for (Placed& area : areas) {
    if (!is_open(area)) continue;
    const double share = area.ShareIn(kept_in);
    if (share > kAll) area.side = Side::kOutside;
    if (kept_in.area() == 0 || (share > 1 - kAll && share <= kAll)) area.RefuseAsUnclear();
  }
}

}  // namespace

Fence MakeFence(const std::vector<Shape>& areas, const Locality& locality) {
  std::vector<Placed> placed;
  for (const Shape& shape : areas) {
    const Polyline outline = OutlineOfShape(shape, locality);
    placed.push_back({&shape, outline, Region::Inside(outline), shape.side});
  }
  SettleSides(placed, locality.vehicle);
  Fence fence;
  for (const auto& [shape, outline, inside, side] : placed) {
    if (shape->speed_m_s > 0 && side != Side::kOutside) {
      if (shape->speed_m_s < kLeastSpeed)
        throw InputError(
            fmt::format("{}: a zone's speed must be at least {} m/s", shape->source, kLeastSpeed));
      SpeedZone& zone = *fence.add_speed_zones();
      *zone.mutable_area() = AreaOf(outline);
      zone.set_speed_m_s(shape->speed_m_s);
    }
    if (side == Side::kUnsaid) continue;
    if (side == Side::kOutside && !shape->holes.empty())
      throw InputError(shape->source + ": a keep-out area cannot have a hole; fill it in");
    *(side == Side::kInside ? fence.add_keep_in() : fence.add_keep_out()) = AreaOf(outline);
    for (const auto& hole : shape->holes)
      *fence.add_keep_out() = AreaOf(OutlineThrough(hole, shape->source, locality));
  }
  return fence;
}

}  // namespace screeway
