#include "vehicle_io/ros2/ros_names.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/input_error.h"
#include "common/io/words.h"
#include "common/vehicle/lidar_models.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

// Words of letters, digits and underscores, each after one slash, and none begins with a digit.
bool IsFullName(const std::string& name) {
  constexpr std::size_t kLongestName = 240;
  char before = 0;
  for (const char letter : name) {
    const bool in_word = std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
    const bool begins_well = in_word && (letter < '0' || letter > '9');
    if (before == '/' ? !begins_well : !in_word && letter != '/') return false;
    before = letter;
  }
  return before != '/' && name.size() <= kLongestName;
}

}  // namespace

bool HasRosDevices(const Config& config) {
  const Ros2Config& ros = config.ros2();
  return config.actuation().has_ros2() || !(ros.odometry() + ros.imu() + ros.fix()).empty() ||
         std::ranges::any_of(LidarNames(config), [&](const std::string& name) {
           return IsOnRos(WithLidar(config, name).rangefinder());
         });
}

bool PublishesOnRos(const Config& config) {
  return config.ros2().has_publish() ? config.ros2().publish() : HasRosDevices(config);
}

std::string FullTopicName(const std::string& key, const std::string& typed,
                          const std::string& name_space) {
  std::string prefix = Trimmed(name_space);
  if (!prefix.starts_with('/')) prefix.insert(0, "/");
  if (prefix.ends_with('/')) prefix.pop_back();
  if (!IsFullName(prefix))
    throw InputError(fmt::format("ros2.namespace must be like /husky, not '{}'", name_space));
  std::string name = Trimmed(typed);
  if (name.starts_with(kRosScheme)) name.erase(0, kRosScheme.size());
  // As other addresses are written: ros2://points and ros2:///points.
  if (name.starts_with("//")) name.erase(0, name.starts_with("///") ? 2 : 1);
  if (!name.starts_with('/')) name = prefix + "/" + name;
  if (IsFullName(name)) return name;
  throw InputError(
      fmt::format("{} must name a ROS 2 topic, as in ros2:/robot/topic, not '{}'", key, typed));
}

std::string DdsTopicName(const std::string& topic) { return "rt" + topic; }

std::string DdsTypeName(const std::string& type) {
  return fmt::format("{}::msg::dds_::{}_", type.substr(0, type.find('/')),
                     type.substr(type.rfind('/') + 1));
}

std::optional<std::string> RosTopicName(const std::string& dds_topic) {
  return dds_topic.starts_with("rt/") ? std::optional(dds_topic.substr(2)) : std::nullopt;
}

std::string RosTypeName(std::string dds_type) {
  constexpr std::string_view kMiddle = "::msg::dds_::";
  const std::size_t middle = dds_type.find(kMiddle);
  if (middle == std::string::npos || !dds_type.ends_with('_')) return dds_type;
  dds_type.pop_back();
  return dds_type.replace(middle, kMiddle.size(), "/msg/");
}

}  // namespace screeway
