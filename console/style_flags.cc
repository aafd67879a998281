#include "console/style_flags.h"

#include <fmt/core.h>

#include "common/geometry.h"
#include "common/input_error.h"
#include "common/io/words.h"

namespace screeway {
namespace {

std::optional<double> NumberOf(const char* flag, const std::string& text, double least,
                               double most) {
  if (text.empty()) return std::nullopt;
  const std::optional<double> number = ParseNumber(text);
  if (number && *number >= least && *number <= most) return number;
  throw InputError(
      fmt::format("{} {}: it must be a number from {:g} to {:g}", flag, text, least, most));
}

std::optional<double> AngleOf(const char* flag, const std::string& text) {
  const std::optional<double> degrees = NumberOf(flag, text, -360, 360);
  return degrees ? std::optional(Radians(*degrees)) : std::nullopt;
}

}  // namespace

std::vector<Flag> StyleFlags(StyleOptions& options) {
  return {{"--follow", &options.follow,
           "The points are one route; the default for a GPX track or a line"},
          {"--stop-at-each",
           &options.stop_at_each,
           "The points are goals; the default for bare points",
           {"--follow"}},
          {"--corridor", &options.corridor,
           "How many metres from a route it may go, to get round something"},
          {"--cover", &options.cover, "Drive each kept-in area in rows that many metres apart"},
          {"--row-angle",
           &options.row_angle,
           "Degrees anticlockwise from east; by default, for the fewest turns",
           {},
           "--cover"},
          {"--laps", &options.laps, "Drive the mission that many times"}};
}

std::vector<Flag> GoalFlags(StyleOptions& options) {
  return {{"--heading", &options.heading,
           "The heading at the goal, in degrees anticlockwise from east"},
          {"--speed", &options.speed, "The highest speed on the way, in m/s"},
          {"--radius", &options.radius,
           "The vehicle has arrived when it rests within that many metres"},
          {"--pause", &options.pause, "Seconds to stand at each goal"}};
}

MissionStyle StyleOf(const StyleOptions& options) {
  const double laps = NumberOf("--laps", options.laps, 1, 10000).value_or(1);
  if (laps != std::floor(laps))
    throw InputError("--laps " + options.laps + ": it must be a whole number");
  return {.follow =
              options.follow || options.stop_at_each ? std::optional(options.follow) : std::nullopt,
          .corridor_m = NumberOf("--corridor", options.corridor, 0, 100),
          .cover_m = NumberOf("--cover", options.cover, 0.1, 100),
          .row_angle_rad = AngleOf("--row-angle", options.row_angle),
          .laps = options.laps.empty() ? std::nullopt : std::optional(static_cast<int>(laps)),
          .heading_rad = AngleOf("--heading", options.heading),
          .speed_m_s = NumberOf("--speed", options.speed, 0.1, 100).value_or(0),
          .radius_m = NumberOf("--radius", options.radius, 0.05, 50).value_or(0),
          .pause_s = NumberOf("--pause", options.pause, 0, 1e5).value_or(0)};
}

}  // namespace screeway
