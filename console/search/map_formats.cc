#include "console/search/map_formats.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/io/files.h"
#include "console/rasters/elevation.h"
#include "console/rasters/image.h"
#include "console/rasters/raster_file.h"
#include "console/rasters/ros_map.h"
#include "console/search/moving_ai.h"

namespace screeway {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxTextBytes = std::size_t{1} << 29;
constexpr int kMiddleGrey = 128;

// `badness` is 0 on open ground, above 1 where there is no way through, and NaN if it is unknown.
float WeightOf(double badness, const MapRules& rules) {
  if (std::isnan(badness)) return rules.unknown_is_free ? 1 : INFINITY;
  return badness > 1 ? INFINITY : static_cast<float>(1 + (kHighestWeight - 1) * badness);
}

GridMap FromRos(const RosMap& ros, const MapRules& rules) {
  GridMap map(ros.box.width(), ros.box.height());
  map.cell_size = ros.cell_size_m;
  map.origin = ros.origin;
  map.image = ros.image;
  std::ranges::transform(ros.occupancy, map.weights.begin(), [&](std::int8_t occupancy) {
    return WeightOf(occupancy == RosMap::kUnknown ? NAN : occupancy / (RosMap::kOccupied - 1.0),
                    rules);
  });
  return map;
}

GridMap FromImage(const Image& image, const MapRules& rules) {
  GridMap map(image.width, image.height);
  std::ranges::transform(image.pixels, map.weights.begin(), [&](Image::Pixel pixel) {
    if (pixel.alpha < kMiddleGrey) return WeightOf(NAN, rules);
    return pixel.grey < kMiddleGrey ? INFINITY : 1;
  });
  return map;
}

GridMap FromSlopes(const SlopeMap& slopes, const MapRules& rules) {
  GridMap map(slopes.box.width(), slopes.box.height());
  map.cell_size = slopes.cell_size_m;
  map.origin = Pose2{};
  std::ranges::transform(slopes.slopes_rad, map.weights.begin(), [&](double slope) {
    const double share = slope / rules.max_slope_rad;
    return WeightOf(share * share, rules);
  });
  return map;
}

std::string FormatOf(const fs::path& file) {
  if (IsRosMap(file)) return "ros";
  if (LowerExtension(file) == ".map") return "movingai";
  if (IsPlainImage(file)) return "image";
  if (OpenRaster(file)) return "elevation";
  throw InputError(file.string() +
                   ": not a Moving AI .map, a ROS .yaml, an image or a raster that GDAL reads; if "
                   "it is one of the first two, give --format");
}

}  // namespace

GridMap LoadGridMap(const fs::path& file, const MapRules& rules) {
  RequireFile(file);
  const std::string format = rules.format.empty() ? FormatOf(file) : rules.format;
  if (format == "movingai") return ParseMovingAiMap(ReadFile(file, kMaxTextBytes), file);
  if (format == "ros") return FromRos(ReadRosMap(file), rules);
  if (format == "image") return FromImage(ReadImage(file), rules);
  if (format == "elevation") return FromSlopes(ReadSlopes(file), rules);
  throw InputError(
      fmt::format("--format: '{}' is not one of movingai, ros, image, elevation", format));
}

}  // namespace screeway
