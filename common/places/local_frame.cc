#include "common/places/local_frame.h"

#include <GeographicLib/TransverseMercator.hpp>

#include "proto/places.pb.h"

namespace screeway {
namespace {

const GeographicLib::TransverseMercator& Projection() {
  using GeographicLib::Constants;
  static const GeographicLib::TransverseMercator projection(Constants::WGS84_a(),
                                                            Constants::WGS84_f(), 1);
  return projection;
}

}  // namespace

Geodetic ToGeodetic(const GeoPoint& point) {
  return {point.lat_deg(), point.lon_deg(), point.grid_turn_rad(),
          point.grid_scale() > 0 ? point.grid_scale() : 1};
}

GeoPoint ToGeoPoint(Geodetic position) {
  GeoPoint point;
  point.set_lat_deg(position.lat_deg);
  point.set_lon_deg(position.lon_deg);
  point.set_grid_turn_rad(position.grid_turn_rad);
  if (position.grid_scale != 1) point.set_grid_scale(position.grid_scale);
  return point;
}

LocalFrame::LocalFrame(Geodetic origin) : origin_(origin), grid_({{}, origin.grid_turn_rad}) {
  double easting = 0;
  Projection().Forward(origin.lon_deg, origin.lat_deg, origin.lon_deg, easting, origin_northing_m_);
}

Vec2 LocalFrame::ToLocal(Geodetic position) const {
  Vec2 local;
  Projection().Forward(origin_.lon_deg, position.lat_deg, position.lon_deg, local.x, local.y);
  return 1 / origin_.grid_scale * grid_.ToLocal({local.x, local.y - origin_northing_m_});
}

Geodetic LocalFrame::ToGeodetic(Vec2 local) const {
  local = origin_.grid_scale * grid_.ToWorld(local);
  Geodetic position;
  Projection().Reverse(origin_.lon_deg, local.x, local.y + origin_northing_m_, position.lat_deg,
                       position.lon_deg);
  return position;
}

double LocalFrame::ConvergenceRad(Geodetic position) const {
  Vec2 local;
  double convergence_deg = 0;
  double scale = 0;
  Projection().Forward(origin_.lon_deg, position.lat_deg, position.lon_deg, local.x, local.y,
                       convergence_deg, scale);
  return Radians(convergence_deg) - origin_.grid_turn_rad;
}

}  // namespace screeway
