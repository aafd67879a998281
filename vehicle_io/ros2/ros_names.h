// ROS 2's names, and what they are in DDS.
#pragma once

#include <optional>
#include <string>

namespace screeway {

class Config;

// Whether any of the configured devices is on ROS 2.
bool HasRosDevices(const Config& config);
// Whether the views of RosViews, such as the map, are published on ROS 2.
bool PublishesOnRos(const Config& config);

// The full name, such as /husky/odom, of a topic as it is typed, with or without "ros2:". Throws
// InputError, which names `key` or ros2.namespace.
std::string FullTopicName(const std::string& key, const std::string& typed,
                          const std::string& name_space);

// /odom is rt/odom in DDS, and nav_msgs/msg/Odometry is nav_msgs::msg::dds_::Odometry_.
std::string DdsTopicName(const std::string& topic);
std::string DdsTypeName(const std::string& type);
// Nothing for a DDS topic that is no ROS 2 topic.
std::optional<std::string> RosTopicName(const std::string& dds_topic);
std::string RosTypeName(std::string dds_type);

}  // namespace screeway
