// Coordinate reference systems. In each, x is the easting or the longitude.
#pragma once

#include <memory>

#include "common/places/local_frame.h"

namespace screeway {

// GDAL's OGRSpatialReferenceH.
using Crs = std::shared_ptr<void>;

Crs Wgs84();
// The projection that a LocalFrame at that origin is.
Crs LocalCrs(Geodetic origin);
// Null unless the raster has a place on the earth.
Crs CrsOf(void* gdal_dataset);

class Reprojection {
 public:
  // It changes nothing if either is null.
  Reprojection(const Crs& from, const Crs& to);

  // NaN where there is no answer.
  Vec2 operator()(Vec2 point) const;

 private:
  bool changes_;
  std::shared_ptr<void> transformation_;
};

}  // namespace screeway
