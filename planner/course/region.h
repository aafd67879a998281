#pragma once

#include <memory>
#include <optional>

#include "planner/course/polyline.h"

struct GEOSGeom_t;

namespace screeway {

class Area;
class Fence;

// A part of the plane, which may have several parts and holes. GEOS does the work; where it fails,
// std::runtime_error is thrown.
class Region {
 public:
  // Outlines go anticlockwise and holes clockwise. The last corner is not the first again.
  struct Part {
    Polyline outline;
    std::vector<Polyline> holes;
  };

  Region();
  // Where an outline crosses itself, each loop of it is inside.
  static Region Inside(const Polyline& outline);
  // All that is within `distance` of the line.
  static Region Along(const Polyline& line, double distance);
  static Region Union(const std::vector<Region>& regions);
  // Where the fence lets the vehicle be. The region is empty if the fence has no keep-in area.
  static Region Within(const Fence& fence);
  // A place at which the outline crosses itself, if there is one.
  static std::optional<Vec2> FindCrossing(const Polyline& outline);

  Region Without(const Region& other) const;
  // A negative distance shrinks the region.
  Region Grown(double distance) const;
  double area() const;
  bool Holds(Vec2 point) const;
  // The largest part comes first.
  std::vector<Part> Parts() const;
  static Region Of(const Part& part);

 private:
  explicit Region(GEOSGeom_t* geometry);

  std::shared_ptr<GEOSGeom_t> geometry_;
};

Polyline CornersOf(const Area& area);
Area AreaOf(const Polyline& corners);

// The same fence, with the keep-in areas that overlap or touch joined into one.
Fence WithAreasJoined(const Fence& fence);

}  // namespace screeway
