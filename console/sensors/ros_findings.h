#pragma once

#include "vehicle_io/actuation/actuator.h"
#include "vehicle_io/ros2/ros_robot.h"

namespace screeway {

// What `doctor` says of ROS 2: each topic in use with its rate and its frame, and then the robot's
// other topics that could be used.
std::vector<SettingCheck> ExamineRos(const RosRobot& robot);

}  // namespace screeway
