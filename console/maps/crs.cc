#include "console/maps/crs.h"

#include <gdal.h>
#include <ogr_srs_api.h>

#include <array>

namespace screeway {

Crs Wgs84() {
  Crs crs(OSRNewSpatialReference(nullptr), OSRRelease);
  OSRSetWellKnownGeogCS(crs.get(), "WGS84");
  OSRSetAxisMappingStrategy(crs.get(), OAMS_TRADITIONAL_GIS_ORDER);
  return crs;
}

Crs LocalCrs(Geodetic origin) {
  Crs crs = Wgs84();
  OSRSetProjCS(crs.get(), "Screeway local frame");
  if (origin.grid_turn_rad == 0 && origin.grid_scale == 1) {
    OSRSetTM(crs.get(), origin.lat_deg, origin.lon_deg, 1, 0, 0);
  } else {
    // Only the oblique Mercator can turn its grid. Its central line may point any way but north.
    constexpr double kAzimuth = 45;
    OSRSetHOMAC(crs.get(), origin.lat_deg, origin.lon_deg, kAzimuth,
                kAzimuth + Degrees(origin.grid_turn_rad), 1 / origin.grid_scale, 0, 0);
  }
  OSRSetLinearUnits(crs.get(), SRS_UL_METER, 1);
  return crs;
}

Crs CrsOf(void* gdal_dataset) {
  OGRSpatialReferenceH own = GDALGetSpatialRef(gdal_dataset);
  std::array<double, 6> transform{};
  if (own == nullptr || (OSRIsGeographic(own) == 0 && OSRIsProjected(own) == 0) ||
      GDALGetGeoTransform(gdal_dataset, transform.data()) != CE_None) {
    return nullptr;
  }
  return {OSRClone(own), OSRRelease};
}

Reprojection::Reprojection(const Crs& from, const Crs& to)
    : changes_(from && to && OSRIsSame(from.get(), to.get()) == 0),
      transformation_(changes_ ? OCTNewCoordinateTransformation(from.get(), to.get()) : nullptr,
                      OCTDestroyCoordinateTransformation) {}

Vec2 Reprojection::operator()(Vec2 point) const {
  if (!changes_) return point;
  const bool done =
      transformation_ && OCTTransform(transformation_.get(), 1, &point.x, &point.y, nullptr) != 0;
  return done && std::isfinite(point.x + point.y) ? point : Vec2{NAN, NAN};
}

}  // namespace screeway
