#pragma once

#include "planner/course/polyline.h"
#include "planner/manoeuvre/path.h"
#include "planner/map/grassfire.h"

namespace screeway {

// Where a detour may come back onto a course, and what it costs to be away from the course.
class Rejoin {
 public:
  // An entry's cost is that of the part of the course which joining there leaves out. Turns onto
  // the course are tried from within `reach` of an entry.
  Rejoin(Path entries, double reach) : entries_(std::move(entries)), reach_(reach) {}

  // Makes a detour cheaper near `line`, and keeps it within `corridor`, which may be infinite. The
  // line's points are about a cell apart, and `width` is the vehicle's.
  void KeepNear(const Lattice& lattice, const Polyline& line, double corridor, double width);

  const Path& entries() const { return entries_; }
  bool IsNear(Vec2 place) const;
  // The extra cost of each metre driven at that place; infinite outside the corridor.
  double CostAt(Vec2 place) const;

 private:
  Path entries_;
  double reach_;
  Lattice lattice_{1};
  std::optional<Grassfire> line_;
  double corridor_ = kInfinity;
  double width_ = 1;
};

// The cells whose centres are from `distance` to a cell and a half more from the line's points.
std::vector<Cell> CellsAround(const Lattice& lattice, const Polyline& line, double distance);

}  // namespace screeway
