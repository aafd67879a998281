#include "vehicle_io/ros2/ros_mounts.h"

#include <fmt/core.h>

#include <thread>

#include "common/bus/signals.h"
#include "common/bus/steady_time.h"
#include "common/input_error.h"
#include "common/vehicle/angles.h"
#include "common/vehicle/lidar_models.h"
#include "vehicle_io/ros2/ros_lidar.h"

namespace screeway {
namespace {

constexpr double kLongestSilenceSeconds = 6;

void AddSettings(const std::string& prefix,
                 std::initializer_list<std::pair<const char*, double>> values,
                 std::vector<MountSetting>& settings) {
  // Adding 0 turns -0 into 0.
  for (const auto& [key, value] : values)
    settings.push_back({prefix + key, fmt::format("{}", std::round(value * 1000) / 1000 + 0)});
}

void AddLidarSettings(const RosLidar& lidar, const Eigen::Isometry3d& mount,
                      std::vector<MountSetting>& settings) {
  const Eigen::Vector3d place = mount.translation();
  if (place.z() < 0.05) {
    throw InputError(
        fmt::format("tf has '{}' {:.2f} m above the ground; give the height of the robot's base "
                    "frame as ros2.base_z_m",
                    lidar.frame(), place.z()));
  }
  const auto [yaw, pitch, roll] = AnglesOf(mount.linear());
  AddSettings(LidarKey(lidar.name()),
              {{".x_m", place.x()},
               {".y_m", place.y()},
               {".z_m", place.z()},
               {".roll_deg", Degrees(roll)},
               {".pitch_deg", Degrees(pitch)},
               {".yaw_deg", Degrees(yaw)}},
              settings);
  settings.push_back({LidarKey(lidar.name()) + ".mount_from", "tf"});
}

}  // namespace

std::vector<MountSetting> AskTfForMounts(const Config& config) {
  std::vector<std::string> names = LidarNames(config);
  std::erase_if(names, [&](const std::string& name) {
    const RangefinderConfig sensor = WithLidar(config, name).rangefinder();
    return !IsOnRos(sensor) || sensor.mount_from() == RangefinderConfig::MOUNT_CONFIGURATION;
  });
  const PositioningConfig& stated = config.positioning();
  const bool asks_antenna = !config.ros2().fix().empty() && stated.antenna_x_m() == 0 &&
                            stated.antenna_y_m() == 0 && stated.antenna_z_m() == 0;
  if (names.empty() && !asks_antenna) return {};

  Ros2Config sensors_only = config.ros2();
  sensors_only.clear_use_sim_time();
  sensors_only.clear_odometry();
  RosRobot robot(sensors_only, 0);
  std::list<RosLidar> lidars;
  for (const std::string& name : names)
    lidars.emplace_back(robot, WithLidar(config, name).rangefinder(), name);
  RosInput* fixes = asks_antenna ? &robot.Subscribe("ros2.fix", config.ros2().fix(),
                                                    {{"sensor_msgs/msg/NavSatFix"}})
                                 : nullptr;

  double all_heard_s = kInfinity;
  for (const double start_s = SteadyTime();
       !robot.FramesAreKnown(all_heard_s) && !StopRequested();) {
    if (robot.Listen(SteadyTime() - start_s) > kLongestSilenceSeconds && all_heard_s == kInfinity)
      break;
    for (RosLidar& lidar : lidars) {
      lidar.Listen();
      lidar.Take(start_s);
    }
    if (fixes != nullptr) fixes->Take(robot.now_s());
    const auto all_inputs = [&](auto holds) { return std::ranges::all_of(robot.inputs(), holds); };
    if (all_inputs([&](const RosInput& input) { return robot.MountOf(input.frame()).has_value(); }))
      break;
    if (all_inputs([](const RosInput& input) { return input.received() > 0; }))
      all_heard_s = std::min(all_heard_s, robot.now_s());
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }

  std::vector<MountSetting> settings;
  for (const RosLidar& lidar : lidars) {
    if (const auto mount = lidar.MountByTf()) AddLidarSettings(lidar, *mount, settings);
  }
  if (const auto antenna = fixes != nullptr ? robot.MountOf(fixes->frame()) : std::nullopt) {
    const Eigen::Vector3d place = antenna->translation();
    AddSettings("positioning.antenna",
                {{"_x_m", place.x()}, {"_y_m", place.y()}, {"_z_m", std::max(place.z(), 0.0)}},
                settings);
  }
  return settings;
}

}  // namespace screeway
