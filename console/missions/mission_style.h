#pragma once

#include <optional>

namespace screeway {

// How the operator wants a mission driven, beyond what its file says.
struct MissionStyle {
  // Whether the points are one route. Left out, those of a line are and bare points are not.
  std::optional<bool> follow = {};
  std::optional<double> corridor_m = {};
  std::optional<double> cover_m = {};
  std::optional<double> row_angle_rad = {};
  int laps = 1;
  // For every goal that does not have its own.
  std::optional<double> heading_rad = {};
  double speed_m_s = 0;
  double radius_m = 0;
  double pause_s = 0;
};

}  // namespace screeway
