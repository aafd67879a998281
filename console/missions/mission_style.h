#pragma once

#include <optional>

namespace screeway {

// How the operator wants a mission driven, beyond what its file says.
struct MissionStyle {
  // Whether the points are one route. If unset, a line is a route and bare points are goals.
  std::optional<bool> follow = {};
  std::optional<double> corridor_m = {};
  std::optional<double> cover_m = {};
  std::optional<double> row_angle_rad = {};
  std::optional<int> laps = {};  // If unset, the file's, or else 1.
  // Defaults for every goal that does not state its own.
  std::optional<double> heading_rad = {};
  double speed_m_s = 0;
  double radius_m = 0;
  double pause_s = 0;
};

}  // namespace screeway
