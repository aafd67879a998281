#pragma once

#include "common/config_choice.h"
#include "proto/config.pb.h"
#include "vehicle_io/ros2/ros_mounts.h"

namespace screeway {

struct MountedConfig {
  Config config;
  std::vector<MountSetting> from_tf;
};

// The chosen configuration, with the mounts that a robot on ROS 2 gives in tf, and with the tuning
// that follows from them. Throws InputError.
MountedConfig LoadWithTfMounts(ConfigChoice choice);

}  // namespace screeway
