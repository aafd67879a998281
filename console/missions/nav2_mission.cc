// The waypoints of Nav2: those of its GPS waypoint logger, and those that its RViz panel saves.
#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include "common/geometry.h"
#include "common/input_error.h"
#include "common/io/words.h"
#include "console/missions/shape.h"

namespace screeway {
namespace {

double NumberAt(const YAML::Node& node, const char* name, const std::string& source) {
  const std::optional<double> number =
      node && node.IsScalar() ? ParseNumber(node.Scalar()) : std::nullopt;
  if (!number)
    throw InputError(fmt::format("{}: its {} is missing, or is not a number", source, name));
  return *number;
}

Shape GoalOf(const YAML::Node& waypoint, const std::string& source) {
  if (!waypoint.IsMap())
    throw InputError(source + ": a waypoint needs a latitude and longitude, or a pose");
  Shape point{Shape::Kind::kPoint, source};
  if (const YAML::Node pose = waypoint["pose"]) {
    if (!pose.IsSequence()) throw InputError(source + ": its pose must be a list of x, y and z");
    point.places = {
        {Units::kMetres, NumberAt(pose[0], "x", source), NumberAt(pose[1], "y", source), source}};
  } else {
    point.places = {{Units::kDegrees, NumberAt(waypoint["latitude"], "latitude", source),
                     NumberAt(waypoint["longitude"], "longitude", source), source}};
  }
  if (waypoint["yaw"]) point.heading_rad = WrapAngle(NumberAt(waypoint["yaw"], "yaw", source));
  if (const YAML::Node turn = waypoint["orientation"]) {
    if (!turn.IsSequence())
      throw InputError(source + ": its orientation must be a list of w, x, y and z");
    const auto part = [&](int k) { return NumberAt(turn[k], "orientation", source); };
    point.heading_rad =
        std::atan2(2 * (part(0) * part(3) + part(1) * part(2)),
                   part(0) * part(0) + part(1) * part(1) - part(2) * part(2) - part(3) * part(3));
  }
  return point;
}

}  // namespace

std::vector<Shape> ReadNav2(const std::string& file, const std::string& text) {
  std::vector<Shape> shapes;
  try {
    const YAML::Node document = YAML::Load(text);
    const YAML::Node waypoints = document["waypoints"];
    for (const auto& entry : waypoints) {
      const YAML::Node waypoint =
          waypoints.IsMap() ? entry.second : static_cast<const YAML::Node&>(entry);
      shapes.push_back(GoalOf(waypoint, fmt::format("{}:{}", file, waypoint.Mark().line + 1)));
    }
  } catch (const YAML::Exception& error) {
    throw InputError(fmt::format("{}:{}: {}", file, error.mark.line + 1, error.msg));
  }
  return shapes;
}

}  // namespace screeway
