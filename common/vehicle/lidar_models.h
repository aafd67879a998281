#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace screeway {

class Config;
class RangefinderConfig;

// What a lidar's data sheet says of its beams.
struct LidarModel {
  static constexpr std::string_view kMid360 = "mid-360";

  std::string_view name;
  // In the order of firing. For a pattern that does not repeat, only the lowest and the highest.
  std::span<const double> elevations_deg;
  // A pattern that does not repeat counts as the even grid that has as many rays.
  int rows;
  double columns_per_s;
  double max_range_m;
  double slowest_hz;
  double fastest_hz;

  bool repeats() const { return std::ssize(elevations_deg) == rows; }
  double vertical_fov_deg() const;
};

// Finds the model by a name such as "vlp-16", in any case, with or without hyphens. Throws
// InputError.
const LidarModel& FindLidarModel(std::string_view name);

// The lidar's model; null if it has none, or if its rows or field of view were set otherwise.
const LidarModel* ModelOfBeams(const RangefinderConfig& sensor);

// What the address of a device on ROS 2 begins with.
inline constexpr std::string_view kRosScheme = "ros2:";
bool IsOnRos(const RangefinderConfig& sensor);

// The lidars' names, as in Scan.sensor: the main lidar's empty name, and then the others in order.
std::vector<std::string> LidarNames(const Config& config);
// The configuration with that lidar as its `rangefinder`.
Config WithLidar(Config config, const std::string& name);
// The lidar's section in the configuration: "rangefinder", or "other_rangefinders.NAME".
std::string LidarKey(const std::string& name);

}  // namespace screeway
