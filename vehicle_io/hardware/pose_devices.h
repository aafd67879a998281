#pragma once

#include "vehicle_io/actuation/actuator.h"
#include "vehicle_io/back_end.h"
#include "vehicle_io/hardware/nmea_device.h"
#include "vehicle_io/lidar/imu_sample.h"
#include "vehicle_io/positioning/ntrip_client.h"
#include "vehicle_io/positioning/pose_estimator.h"
#include "vehicle_io/positioning/tilt_filter.h"
#include "vehicle_io/ros2/ros_pose.h"

namespace screeway {

// False if the configuration says so, or if a robot on ROS 2 has only odometry to go by.
bool UsesGnss(const Config& config);

// The devices from which a real vehicle's pose is made, and the corrections for its receiver.
class PoseDevices {
 public:
  // Throws InputError for a bad configuration, but not for an absent device.
  // `ros` may be null.
  PoseDevices(const Config& config, bool has_autopilot, RosRobot* ros);

  // Reads the receivers, and takes what the actuator and the main lidar's IMU have reported.
  // `epoch_s` is the SteadyTime at which the bridge's clock read 0.
  void Listen(double now_s, double epoch_s, const ActuatorReport& actuator,
              const std::deque<ImuSample>& imu);
  std::vector<GnssFix> TakeFixes() { return std::exchange(fixes_, {}); }
  // Why a receiver or a topic is not heard; empty if all are.
  std::string Trouble(double now_s) const;

  PoseEstimator& estimator() { return estimator_; }
  const PoseEstimator& estimator() const { return estimator_; }
  const std::map<DeviceChoice::Device, NmeaDevice>& receivers() const { return receivers_; }
  // Null without corrections.
  const NtripClient* ntrip() const { return ntrip_.get(); }

 private:
  void Add(double now_s, DeviceChoice::Device device, const NmeaDevice::Heard& heard);
  void PassCorrections(double now_s);

  PoseEstimator estimator_;
  std::map<DeviceChoice::Device, NmeaDevice> receivers_;
  std::optional<RosPose> ros_;
  std::unique_ptr<NtripClient> ntrip_;
  std::string ntrip_trouble_;  // The NTRIP trouble that was last logged.
  Eigen::Matrix3d lidar_axes_;
  TiltFilter tilt_;
  std::optional<DeviceChoice::Device> locating_;  // The device that gives the position.
  Fix last_position_;
  std::vector<GnssFix> fixes_;
};

}  // namespace screeway
