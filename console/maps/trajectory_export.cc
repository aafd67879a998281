#include "console/maps/trajectory_export.h"

#include <fmt/chrono.h>
#include <ogr_api.h>
#include <sys/stat.h>

#include <functional>

#include "console/maps/crs.h"
#include "console/maps/memory_file.h"
#include "console/rasters/raster_file.h"

namespace screeway {
namespace {

struct LayerPlan {
  const char* driver;
  const char* name;
  OGRwkbGeometryType geometry;
  std::vector<const char*> file_options;
  std::vector<const char*> layer_options;
  std::vector<std::pair<const char*, OGRFieldType>> fields;
};

// Returns the bytes of a file with one layer. `fill` is called for each feature and its geometry.
std::string Written(LayerPlan plan, std::size_t features,
                    const std::function<void(std::size_t, OGRFeatureH, OGRGeometryH)>& fill) {
  const MemoryFile file("track");
  plan.file_options.push_back(nullptr);
  plan.layer_options.push_back(nullptr);
  RasterFile dataset(GDALCreate(GDALGetDriverByName(plan.driver), file.path(), 0, 0, 0, GDT_Unknown,
                                plan.file_options.data()),
                     GDALClose);
  file.Require(dataset != nullptr);
  OGRLayerH layer = GDALDatasetCreateLayer(dataset.get(), plan.name, Wgs84().get(), plan.geometry,
                                           plan.layer_options.data());
  file.Require(layer != nullptr);
  for (const auto& [name, type] : plan.fields) {
    OGRFieldDefnH field = OGR_Fld_Create(name, type);
    OGR_L_CreateField(layer, field, TRUE);
    OGR_Fld_Destroy(field);
  }
  for (std::size_t k = 0; k < features; ++k) {
    OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
    OGRGeometryH geometry = OGR_G_CreateGeometry(plan.geometry);
    fill(k, feature, geometry);
    OGR_F_SetGeometryDirectly(feature, geometry);
    const OGRErr result = OGR_L_CreateFeature(layer, feature);
    OGR_F_Destroy(feature);
    file.Require(result == OGRERR_NONE);
  }
  dataset.reset();
  return file.Bytes();
}

void AddPoint(const LocalFrame& frame, const TrajectoryRow& point, OGRGeometryH geometry) {
  const Geodetic place = frame.ToGeodetic(point.position);
  OGR_G_AddPoint_2D(geometry, place.lon_deg, place.lat_deg);
}

std::string TimeOf(const TimedTrajectory& trajectory, const TrajectoryRow& point) {
  constexpr double kLatest = 1e11;
  const std::int64_t milliseconds =
      std::llround(1000 * std::clamp(trajectory.epoch_s + point.time_s, 0.0, kLatest));
  return fmt::format("{:%FT%T}.{:03}Z", fmt::gmtime(milliseconds / 1000), milliseconds % 1000);
}

}  // namespace

TimedTrajectory LoadTimedTrajectory(const std::filesystem::path& file) {
  TimedTrajectory trajectory{ReadTrajectory(file)};
  struct stat facts {};
  stat(file.c_str(), &facts);
  trajectory.epoch_s =
      std::round(static_cast<double>(facts.st_mtime) - trajectory.points.back().time_s);
  return trajectory;
}

std::string ToGpx(const TimedTrajectory& trajectory, const LocalFrame& frame) {
  const LayerPlan plan{"GPX", "track_points",      wkbPoint, {"GPX_USE_EXTENSIONS=YES"},
                       {},    {{"speed", OFTReal}}};
  return Written(
      plan, trajectory.points.size(), [&](std::size_t k, OGRFeatureH feature, OGRGeometryH place) {
        const auto field = [&](const char* name) { return OGR_F_GetFieldIndex(feature, name); };
        AddPoint(frame, trajectory.points[k], place);
        OGR_F_SetFieldInteger(feature, field("track_fid"), 0);
        OGR_F_SetFieldInteger(feature, field("track_seg_id"), 0);
        OGR_F_SetFieldString(feature, field("time"),
                             TimeOf(trajectory, trajectory.points[k]).c_str());
        OGR_F_SetFieldDouble(feature, field("speed"), std::abs(trajectory.points[k].speed));
      });
}

std::string ToGeoJson(const TimedTrajectory& trajectory, const LocalFrame& frame) {
  const LayerPlan plan{"GeoJSON",
                       "track",
                       wkbLineString,
                       {},
                       {"RFC7946=YES", "COORDINATE_PRECISION=8", "SIGNIFICANT_FIGURES=6"},
                       {{"times", OFTStringList}, {"speeds_m_s", OFTRealList}}};
  return Written(plan, 1, [&](std::size_t /*only*/, OGRFeatureH feature, OGRGeometryH line) {
    std::vector<std::string> times;
    std::vector<double> speeds;
    for (const TrajectoryRow& point : trajectory.points) {
      AddPoint(frame, point, line);
      times.push_back(TimeOf(trajectory, point));
      speeds.push_back(point.speed);
    }
    std::vector<const char*> texts(times.size() + 1);
    std::ranges::transform(times, texts.begin(),
                           [](const std::string& time) { return time.c_str(); });
    OGR_F_SetFieldStringList(feature, 0, texts.data());
    OGR_F_SetFieldDoubleList(feature, 1, static_cast<int>(speeds.size()), speeds.data());
  });
}

}  // namespace screeway
