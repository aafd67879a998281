#pragma once

#include <string>
#include <vector>

namespace screeway {

class Config;

struct MountSetting {
  std::string key;  // As in rangefinder.z_m.
  std::string value;
};

// The mounts that tf gives for the lidars and the GNSS antenna on ROS 2. Listens until each has a
// mount, or for some seconds. Throws InputError.
std::vector<MountSetting> AskTfForMounts(const Config& config);

}  // namespace screeway
