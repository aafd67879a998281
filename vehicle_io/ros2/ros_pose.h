#pragma once

#include "vehicle_io/positioning/pose_estimator.h"
#include "vehicle_io/positioning/tilt_filter.h"
#include "vehicle_io/ros2/ros_robot.h"

namespace screeway {

// Gives a robot's Odometry, Imu and NavSatFix to the pose estimator.
class RosPose {
 public:
  // Throws InputError.
  RosPose(RosRobot& robot, const PositioningConfig& config);

  // Returns the positions that the estimator takes from ros2.fix.
  std::vector<Fix> Listen(PoseEstimator& estimator);
  // Why a topic is not heard, or is of no use; empty if all is well.
  std::string Trouble() const;

 private:
  void Add(const RosRobot::Motion& motion, PoseEstimator& estimator);
  void AddImu(const RosMessage& message, PoseEstimator& estimator);

  RosRobot& robot_;
  PositioningConfig config_;
  RosInput* imu_ = nullptr;
  RosInput* fixes_ = nullptr;
  ClockMap imu_clock_;
  ClockMap fix_clock_;
  TiltFilter tilt_;
  std::optional<double> imu_first_heard_s_;
  bool imu_is_placed_ = false;
  bool imu_orients_ = false;
  bool odometry_tilts_ = false;
};

}  // namespace screeway
