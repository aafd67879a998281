#pragma once

#include "common/geometry.h"

namespace screeway {

class GeoPoint;

// WGS 84.
struct Geodetic {
  double lat_deg = 0;
  double lon_deg = 0;
  // For an origin whose x and y follow a map's grid: the angle from true east to the x axis, and
  // the length on the earth of one metre of the grid.
  double grid_turn_rad = 0;
  double grid_scale = 1;
};

Geodetic ToGeodetic(const GeoPoint& point);
GeoPoint ToGeoPoint(Geodetic position);

// Metres east and north of an origin, anywhere on Earth and with no seam. It is a transverse
// Mercator map whose meridian goes through the origin, so angles are true, and lengths to 5 mm a
// kilometre at 20 km. Up is the altitude less the origin's: level ground stays level, where it
// would lie 31 m under a tangent plane at that distance.
class LocalFrame {
 public:
  explicit LocalFrame(Geodetic origin);

  Geodetic origin() const { return origin_; }
  Vec2 ToLocal(Geodetic position) const;
  Geodetic ToGeodetic(Vec2 local) const;
  // The angle to add to a direction from true east at that place, to get the direction in this
  // frame.
  double ConvergenceRad(Geodetic position) const;

 private:
  Geodetic origin_;
  Frame grid_;
  double origin_northing_m_ = 0;
};

}  // namespace screeway
