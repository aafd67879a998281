// The ROS messages that are read, live or from a bag. A frame's name has no slash at its start.
#pragma once

#include <Eigen/Geometry>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "vehicle_io/clouds/ros_clouds.h"
#include "vehicle_io/positioning/fix.h"

namespace screeway {

// The child's pose in the parent.
struct RosTransform {
  double stamp_s = 0;
  std::string parent;
  std::string child;
  Eigen::Isometry3d pose;
};

struct RosOdometry {
  RosTransform transform;
  Eigen::Vector3d velocity_m_s;  // The velocity and the turn rate are in the child's frame.
  Eigen::Vector3d turn_rad_s;
};

// A NavSatFix, whose height is above the ellipsoid and not the sea.
struct RosFix {
  FixQuality quality = FixQuality::kNone;
  std::optional<Geodetic> position;
  std::optional<double> ellipsoid_height_m;
};

// On the IMU's own axes. What the IMU says that it does not measure is absent.
struct RosImu {
  std::optional<Eigen::Quaterniond> orientation;
  std::optional<Eigen::Vector3d> turn_rad_s;
  std::optional<Eigen::Vector3d> acceleration;  // In m/s², but from Livox's driver in g.
};

// The acceleration in g. A vehicle on the ground feels about 1 g, which tells the driver's unit.
std::optional<Eigen::Vector3d> AccelerationInG(const RosImu& imu);

// A Path, or a PoseStamped as a path of one pose. The poses are in the message's frame.
struct RosPath {
  std::vector<Eigen::Isometry3d> poses;
};

struct RosMessage {
  std::string topic;
  std::string type;  // Such as sensor_msgs/msg/PointCloud2.
  double log_time_s = 0;
  std::optional<double> stamp_s;  // From the header; for tf, from its first transform.
  std::string frame;
  // Nothing for a type that is not decoded, or for a Clock, which has only a stamp.
  std::variant<std::monostate, RosCloud, RosOdometry, RosFix, RosImu, RosPath,
               std::vector<RosTransform>>
      content;
};

// Fills the stamp, the frame and the content, by the message's type. Throws InputError.
void DecodeRosMessage(std::string_view bytes, RosMessage& message,
                      RosEncoding encoding = RosEncoding::kCdr);

}  // namespace screeway
