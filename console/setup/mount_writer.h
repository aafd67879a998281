#pragma once

#include <string>
#include <vector>

#include "proto/config.pb.h"
#include "vehicle_io/ros2/ros_mounts.h"

namespace screeway {

// Throws InputError unless the configuration is a file of the user's own, which may be written.
void RequireOwnFile(const std::string& name_or_file);

// The height, pitch and roll of a lidar, named as in Scan.sensor, as settings. Throws InputError.
std::vector<MountSetting> SettingsOf(const std::string& lidar, const RangefinderConfig& measured);

// Writes the settings into the file, and leaves the rest of it as it is. Throws InputError, in
// which case the file is unchanged.
void WriteSettings(const std::string& file, const std::vector<MountSetting>& settings);

}  // namespace screeway
