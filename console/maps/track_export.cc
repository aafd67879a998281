#include "console/maps/track_export.h"

#include <fmt/core.h>
#include <ogr_api.h>

#include <sstream>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/words.h"
#include "console/maps/crs.h"
#include "console/maps/memory_file.h"
#include "console/rasters/raster_file.h"

namespace screeway {
namespace {

constexpr std::size_t kMaxTrackBytes = 1 << 30;

std::string ToLine(const std::vector<Vec2>& track, const LocalFrame& frame, const char* driver,
                   std::vector<const char*> layer_options) {
  const MemoryFile file("track");
  RasterFile dataset(
      GDALCreate(GDALGetDriverByName(driver), file.path(), 0, 0, 0, GDT_Unknown, nullptr),
      GDALClose);
  file.Require(dataset != nullptr);
  layer_options.push_back(nullptr);
  OGRLayerH layer = GDALDatasetCreateLayer(dataset.get(), "track", Wgs84().get(), wkbLineString,
                                           layer_options.data());
  file.Require(layer != nullptr);
  OGRGeometryH line = OGR_G_CreateGeometry(wkbLineString);
  for (const Vec2 point : track) {
    const Geodetic place = frame.ToGeodetic(point);
    OGR_G_AddPoint_2D(line, place.lon_deg, place.lat_deg);
  }
  OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
  OGR_F_SetGeometryDirectly(feature, line);
  const OGRErr result = OGR_L_CreateFeature(layer, feature);
  OGR_F_Destroy(feature);
  file.Require(result == OGRERR_NONE);
  dataset.reset();
  return file.Bytes();
}

}  // namespace

std::vector<Vec2> ReadTrack(const std::filesystem::path& file) {
  std::istringstream text(ReadFile(file, kMaxTrackBytes));
  std::string line;
  if (!std::getline(text, line) || !line.starts_with("t,x,y,")) {
    throw InputError(file.string() + ": a track begins t,x,y");
  }
  std::vector<Vec2> track;
  // A last line without an end is still being written.
  for (int number = 2; std::getline(text, line) && !text.eof(); ++number) {
    std::istringstream fields(line);
    std::array<double, 3> values{};
    for (double& value : values) {
      std::string field;
      std::getline(fields, field, ',');
      const std::optional<double> parsed = ParseNumber(field);
      if (!parsed)
        throw InputError(fmt::format("{}:{}: '{}' is not a number", file.string(), number, field));
      value = *parsed;
    }
    const Vec2 place{values[1], values[2]};
    if (track.empty() || Distance(track.back(), place) > 0) track.push_back(place);
  }
  if (track.empty()) throw InputError(file.string() + ": it holds no pose");
  if (track.size() == 1) track.push_back(track.front());
  return track;
}

std::string ToGpx(const std::vector<Vec2>& track, const LocalFrame& frame) {
  return ToLine(track, frame, "GPX", {"FORCE_GPX_TRACK=YES"});
}

std::string ToGeoJson(const std::vector<Vec2>& track, const LocalFrame& frame) {
  return ToLine(track, frame, "GeoJSON", {"RFC7946=YES", "COORDINATE_PRECISION=8"});
}

}  // namespace screeway
