#include "planner/course/region.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include <stdexcept>

#include "common/conversions.h"

namespace screeway {
namespace {

constexpr int kChordsPerQuarter = 8;
// Areas that were drawn edge to edge are this near to each other after a change of projection.
constexpr double kHairline = 0.01;

GEOSContextHandle_t Geos() {
  thread_local const std::unique_ptr<GEOSContextHandle_HS, decltype(&GEOS_finish_r)> context(
      GEOS_init_r(), GEOS_finish_r);
  return context.get();
}

GEOSCoordSequence* ToSequence(const Polyline& line) {
  static_assert(sizeof(Vec2) == 2 * sizeof(double));
  return GEOSCoordSeq_copyFromBuffer_r(Geos(), &line[0].x, line.size(), 0, 0);
}

GEOSGeometry* ToPolygon(Polyline outline) {
  if (outline.size() < 3) return GEOSGeom_createEmptyPolygon_r(Geos());
  outline.push_back(outline[0]);
  return GEOSGeom_createPolygon_r(Geos(), GEOSGeom_createLinearRing_r(Geos(), ToSequence(outline)),
                                  nullptr, 0);
}

double SignedAreaOf(const Polyline& ring) {
  double sum = 0;
  for (std::size_t k = 2; k < ring.size(); ++k)
    sum += Cross(ring[k - 1] - ring[0], ring[k] - ring[0]) / 2;
  return sum;
}

Polyline CornersOfRing(const GEOSGeometry* ring, double turn) {
  Polyline corners(GEOSGeomGetNumPoints_r(Geos(), ring));
  GEOSCoordSeq_copyToBuffer_r(Geos(), GEOSGeom_getCoordSeq_r(Geos(), ring), &corners[0].x, 0, 0);
  corners.pop_back();
  if (turn * SignedAreaOf(corners) < 0) std::ranges::reverse(corners);
  return corners;
}

Region UnionOf(const google::protobuf::RepeatedPtrField<Area>& areas) {
  std::vector<Region> regions;
  for (const Area& area : areas) regions.push_back(Region::Inside(CornersOf(area)));
  return Region::Union(regions);
}

}  // namespace

Region::Region() : Region(GEOSGeom_createEmptyPolygon_r(Geos())) {}

Region::Region(GEOSGeom_t* geometry) {
  if (geometry == nullptr) throw std::runtime_error("the areas are too tangled to be worked out");
  geometry_.reset(geometry, [](GEOSGeometry* own) { GEOSGeom_destroy_r(Geos(), own); });
}

Region Region::Inside(const Polyline& outline) {
  const Region drawn(ToPolygon(outline));
  GEOSMakeValidParams* method = GEOSMakeValidParams_create_r(Geos());
  GEOSMakeValidParams_setMethod_r(Geos(), method, GEOS_MAKE_VALID_STRUCTURE);
  GEOSMakeValidParams_setKeepCollapsed_r(Geos(), method, 0);
  GEOSGeometry* valid = GEOSMakeValidWithParams_r(Geos(), drawn.geometry_.get(), method);
  GEOSMakeValidParams_destroy_r(Geos(), method);
  return Region(valid);
}

Region Region::Along(const Polyline& line, double distance) {
  if (line.size() < 2) return {};
  return Region(GEOSGeom_createLineString_r(Geos(), ToSequence(line))).Grown(distance);
}

Region Region::Union(const std::vector<Region>& regions) {
  if (regions.empty()) return {};
  std::vector<GEOSGeometry*> copies;
  copies.reserve(regions.size());
  for (const Region& region : regions)
    copies.push_back(GEOSGeom_clone_r(Geos(), region.geometry_.get()));
  const Region all(
      GEOSGeom_createCollection_r(Geos(), GEOS_GEOMETRYCOLLECTION, copies.data(), copies.size()));
  return Region(GEOSUnaryUnion_r(Geos(), all.geometry_.get()));
}

Region Region::Within(const Fence& fence) {
  return UnionOf(fence.keep_in()).Without(UnionOf(fence.keep_out()));
}

std::optional<Vec2> Region::FindCrossing(const Polyline& outline) {
  const Region drawn(ToPolygon(outline));
  GEOSGeometry* place = nullptr;
  GEOSisValidDetail_r(Geos(), drawn.geometry_.get(), 0, nullptr, &place);
  if (place == nullptr) return std::nullopt;
  const Region point(place);
  Vec2 crossing;
  GEOSGeomGetX_r(Geos(), place, &crossing.x);
  GEOSGeomGetY_r(Geos(), place, &crossing.y);
  return crossing;
}

Region Region::Of(const Part& part) {
  std::vector<Region> holes;
  std::ranges::transform(part.holes, back_inserter(holes), Inside);
  return Inside(part.outline).Without(Union(holes));
}

Region Region::Without(const Region& other) const {
  if (area() == 0 || other.area() == 0) return *this;
  return Region(GEOSDifference_r(Geos(), geometry_.get(), other.geometry_.get()));
}

Region Region::Grown(double distance) const {
  return Region(GEOSBuffer_r(Geos(), geometry_.get(), distance, kChordsPerQuarter));
}

double Region::area() const {
  double area = 0;
  GEOSArea_r(Geos(), geometry_.get(), &area);
  return area;
}

bool Region::Holds(Vec2 point) const {
  const Region place(GEOSGeom_createPointFromXY_r(Geos(), point.x, point.y));
  return GEOSIntersects_r(Geos(), geometry_.get(), place.geometry_.get()) == 1;
}

std::vector<Region::Part> Region::Parts() const {
  std::vector<Part> parts;
  for (int k = 0; k < GEOSGetNumGeometries_r(Geos(), geometry_.get()); ++k) {
    const GEOSGeometry* polygon = GEOSGetGeometryN_r(Geos(), geometry_.get(), k);
    if (GEOSGeomTypeId_r(Geos(), polygon) != GEOS_POLYGON || GEOSisEmpty_r(Geos(), polygon) != 0)
      continue;
    Part& part = parts.emplace_back();
    part.outline = CornersOfRing(GEOSGetExteriorRing_r(Geos(), polygon), 1);
    for (int hole = 0; hole < GEOSGetNumInteriorRings_r(Geos(), polygon); ++hole)
      part.holes.push_back(CornersOfRing(GEOSGetInteriorRingN_r(Geos(), polygon, hole), -1));
  }
  std::ranges::stable_sort(parts, std::greater(),
                           [](const Part& part) { return SignedAreaOf(part.outline); });
  return parts;
}

Polyline CornersOf(const Area& area) {
  Polyline corners;
  for (const Point& corner : area.corners()) corners.push_back(ToVec2(corner));
  return corners;
}

Area AreaOf(const Polyline& corners) {
  Area area;
  for (const Vec2 corner : corners) *area.add_corners() = ToPoint(corner);
  return area;
}

Fence WithAreasJoined(const Fence& fence) {
  if (fence.keep_in_size() < 2) return fence;
  const Region grown = UnionOf(fence.keep_in()).Grown(kHairline);
  const std::vector<Region::Part> parts = grown.Grown(-kHairline).Parts();
  if (parts.empty() || std::ssize(parts) == fence.keep_in_size()) return fence;
  Fence joined = fence;
  joined.clear_keep_in();
  // Growing and shrinking leaves a tiny arc in each inner corner.
  const auto area_of = [](const Polyline& ring) {
    const Polyline thinned = Thinned(ring, kHairline);
    return AreaOf(thinned.size() < 3 ? ring : thinned);
  };
  for (const Region::Part& part : parts) {
    *joined.add_keep_in() = area_of(part.outline);
    for (const Polyline& hole : part.holes) *joined.add_keep_out() = area_of(hole);
  }
  return joined;
}

}  // namespace screeway
