#pragma once

#include <map>

#include "common/config_choice.h"
#include "proto/config.pb.h"

namespace screeway {

// Reads the file on top of its bases, derives the tuning that they leave out, and checks every
// value. Throws InputError.
Config LoadConfig(const ConfigChoice& choice);
// Also tells, for each key such as "vehicle.width_m", the file or the formula that gave its value.
Config LoadConfig(const ConfigChoice& choice, std::map<std::string, std::string>& sources);

}  // namespace screeway
