#pragma once

#include <map>
#include <string>

#include "proto/config.pb.h"

namespace screeway {

// Throws InputError unless the configuration is a file of the user's own, which may be written.
void RequireOwnFile(const std::string& name_or_file);

// Stores the height, pitch and roll of each lidar, named as in Scan.sensor, and leaves the rest of
// the file as it is. Throws InputError, and has then changed nothing.
void WriteMounts(const std::string& file, const std::map<std::string, RangefinderConfig>& mounts);

}  // namespace screeway
