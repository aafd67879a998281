#include "common/places/local_frame.h"

#include <gtest/gtest.h>

#include <GeographicLib/Geodesic.hpp>

#include "vehicle_io/positioning/compass.h"

namespace screeway {
namespace {

TEST(LocalFrame, KeepsDistancesAndDirectionsAcrossEverySeam) {
  // A UTM zone's edge, the equator at 180 degrees, the south, and next to the pole.
  for (const Geodetic origin :
       {Geodetic{60, 5.999}, {0.001, 179.999}, {-45, -179.99}, {89.9, 10}}) {
    const LocalFrame frame(origin);
    for (int bearing = 10; bearing < 360; bearing += 45) {
      Geodetic far;
      double bearing_there = 0;
      GeographicLib::Geodesic::WGS84().Direct(origin.lat_deg, origin.lon_deg, bearing, 20e3,
                                              far.lat_deg, far.lon_deg, bearing_there);
      const Vec2 local = frame.ToLocal(far);
      EXPECT_LT(Distance(local, 20e3 * Direction(FromCompass(bearing))), 0.05);
      EXPECT_NEAR(
          WrapAngle(FromCompass(bearing_there) + frame.ConvergenceRad(far) - Bearing(local)), 0,
          Radians(0.001));
      EXPECT_NEAR(frame.ToGeodetic(local).lat_deg, far.lat_deg, 1e-10);
      EXPECT_NEAR(frame.ToGeodetic(local).lon_deg, far.lon_deg, 1e-9);
    }
  }
}

}  // namespace
}  // namespace screeway
