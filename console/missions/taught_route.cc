// The trajectory of an earlier run, as a route.
#include <fmt/core.h>

#include "common/arcs.h"
#include "common/input_error.h"
#include "common/io/trajectory_file.h"
#include "common/places/local_frame.h"
#include "console/missions/shape.h"
#include "planner/store/map_file.h"

namespace screeway {

std::vector<Shape> ReadTaughtRoute(const std::string& file) {
  const std::vector<TrajectoryRow> trajectory = ReadTrajectory(file);
  const std::filesystem::path map_file = std::filesystem::path(file).replace_filename("map.pb");
  std::optional<LocalFrame> frame;
  if (exists(map_file)) {
    const SavedMap map = LoadMapFile(map_file);
    if (map.has_origin()) frame.emplace(ToGeodetic(map.origin()));
  }
  const auto place_of = [&](const TrajectoryRow& point) -> WrittenPlace {
    const std::string source = fmt::format("{}: at {:.1f} s", file, point.time_s);
    if (!frame) return {Units::kMetres, point.position.x, point.position.y, source};
    const Geodetic place = frame->ToGeodetic(point.position);
    return {Units::kDegrees, place.lat_deg, place.lon_deg, source};
  };
  std::vector<Shape> lines;
  for (std::size_t k = 1; k < trajectory.size(); ++k) {
    // A move ends on the first row at rest, which takes its gear from the row before.
    const double speed =
        std::abs(trajectory[k].speed) > kRestSpeed ? trajectory[k].speed : trajectory[k - 1].speed;
    if (std::abs(speed) <= kRestSpeed) continue;
    if (lines.empty() || lines.back().reverse != (speed < 0)) {
      lines.push_back({.kind = Shape::Kind::kLine,
                       .source = file,
                       .places = {place_of(trajectory[k - 1])},
                       .reverse = speed < 0,
                       .goes_on = !lines.empty()});
    }
    lines.back().places.push_back(place_of(trajectory[k]));
  }
  if (lines.empty()) throw InputError(file + ": the vehicle never moved in that run");
  return lines;
}

}  // namespace screeway
