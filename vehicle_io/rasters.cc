#include "vehicle_io/rasters.h"

#include <fmt/core.h>
#include <gdal_priv.h>
#include <ogr_srs_api.h>

#include <filesystem>

#include "common/input_error.h"

namespace screeway {
namespace {

constexpr double kMetresPerDegree = 111'195;
constexpr double kMetresPerFoot = 0.3048;

// Metres for each unit of height. Where none is stated, heights share the linear unit of x and y.
double HeightUnitOf(GDALDatasetH raster) {
  const CPLString stated = CPLString(GDALGetRasterUnitType(GDALGetRasterBand(raster, 1))).tolower();
  for (const char* foot : {"ft", "foot", "feet"}) {
    if (stated.find(foot) != stated.npos) return kMetresPerFoot;
  }
  if (stated == "cm") return 0.01;
  if (stated == "mm") return 0.001;
  OGRSpatialReferenceH reference = GDALGetSpatialRef(raster);
  if (stated == "m" || stated.starts_with("met") || reference == nullptr) return 1;
  if (OSRIsVertical(reference) != 0) return OSRGetTargetLinearUnits(reference, "VERT_CS", nullptr);
  return OSRIsGeographic(reference) != 0 ? 1 : OSRGetLinearUnits(reference, nullptr);
}

// Metres for each unit of the raster's x and y.
Vec2 UnitOf(GDALDatasetH raster, double middle_y) {
  OGRSpatialReferenceH reference = GDALGetSpatialRef(raster);
  if (reference == nullptr) return {1, 1};
  if (OSRIsGeographic(reference) != 0) {
    return {kMetresPerDegree * std::cos(Radians(middle_y)), kMetresPerDegree};
  }
  const double metres = OSRGetLinearUnits(reference, nullptr);
  return {metres, metres};
}

}  // namespace

RasterLayout LayoutOf(void* gdal_dataset) {
  std::array<double, 6> transform{};
  // A plain image has pixels of 1 m, and north at the top.
  if (GDALGetGeoTransform(gdal_dataset, transform.data()) != CE_None)
    transform = {0, 1, 0, 0, 0, -1};
  const double middle_y = transform[3] + transform[5] * GDALGetRasterYSize(gdal_dataset) / 2;
  return {transform, UnitOf(gdal_dataset, middle_y), HeightUnitOf(gdal_dataset)};
}

RasterLayout UprightLayoutOf(void* gdal_dataset) {
  RasterLayout layout = LayoutOf(gdal_dataset);
  const auto& transform = layout.transform;
  if (transform[2] != 0 || transform[4] != 0 || !(transform[1] > 0) || transform[5] == 0) {
    throw InputError(fmt::format("{}: its rows must run from west to east; turn it with gdalwarp",
                                 GDALGetDescription(gdal_dataset)));
  }
  return layout;
}

std::optional<Geodetic> OriginOfRaster(const std::string& file) {
  StartGdal();
  if (std::error_code ignored; !std::filesystem::exists(file, ignored)) return std::nullopt;
  const GDALDatasetUniquePtr raster(GDALDataset::Open(file.c_str(), GDAL_OF_RASTER));
  const OGRSpatialReference* own = raster ? raster->GetSpatialRef() : nullptr;
  std::array<double, 6> stated{};
  if (own == nullptr || (!own->IsGeographic() && !own->IsProjected()) ||
      raster->GetRasterCount() == 0 || raster->GetGeoTransform(stated.data()) != CE_None) {
    return std::nullopt;
  }
  OGRSpatialReference wgs84;
  wgs84.SetWellKnownGeogCS("WGS84");
  wgs84.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  const std::unique_ptr<OGRCoordinateTransformation> to_wgs84(
      OGRCreateCoordinateTransformation(own, &wgs84));
  const auto [transform, unit, height_unit] = UprightLayoutOf(raster.get());
  const Vec2 size{transform[1] * raster->GetRasterXSize(), transform[5] * raster->GetRasterYSize()};
  std::array x{transform[0], transform[0] + size.x / 2};
  std::array y{transform[3] + std::min(size.y, 0.0), transform[3] + size.y / 2};
  if (!to_wgs84 || !to_wgs84->Transform(2, x.data(), y.data()) || !(std::abs(y[0]) <= 90) ||
      !(std::abs(x[0]) <= 360))
    return std::nullopt;
  Geodetic origin{y[0], std::remainder(x[0], 360)};
  const Vec2 on_earth = LocalFrame(origin).ToLocal({y[1], x[1]});
  const Vec2 on_grid{size.x * unit.x / 2, std::abs(size.y) * unit.y / 2};
  origin.grid_turn_rad = WrapAngle(Bearing(on_earth) - Bearing(on_grid));
  origin.grid_scale = Norm(on_earth) / Norm(on_grid);
  return origin.grid_scale > 0.01 && origin.grid_scale < 10 ? std::optional(origin) : std::nullopt;
}

}  // namespace screeway
