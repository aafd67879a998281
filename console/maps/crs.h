// Coordinate reference systems. In each, x is the easting or the longitude.
#pragma once

#include <memory>

#include "common/places/local_frame.h"

namespace screeway {

// GDAL's OGRSpatialReferenceH.
using Crs = std::shared_ptr<void>;

Crs Wgs84();
// The projection that equals a LocalFrame at `origin`.
Crs LocalCrs(Geodetic origin);
// Null unless the raster has a place on the earth.
Crs CrsOf(void* gdal_dataset);

class Reprojection {
 public:
  // The identity if either CRS is null.
  Reprojection(const Crs& from, const Crs& to);

  // NaN where the point cannot be transformed.
  Vec2 operator()(Vec2 point) const;

 private:
  bool changes_;
  std::shared_ptr<void> transformation_;
};

}  // namespace screeway
