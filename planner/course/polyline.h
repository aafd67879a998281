#pragma once

#include <vector>

#include "common/geometry.h"

namespace screeway {

using Polyline = std::vector<Vec2>;

double LengthOf(const Polyline& line);

// Takes the noise out of a recorded line, just until the curvature that the noise adds is small for
// a vehicle of that turning radius. Points that are far apart were drawn by hand, and stay as they
// are.
Polyline Denoised(const Polyline& line, double turning_radius);

// Keeps the ends, and as few points between them as keep the line within about `tolerance` of where
// it was. A line that doubles back keeps its tip. The time is linear in the points.
Polyline Thinned(const Polyline& line, double tolerance);

}  // namespace screeway
