#pragma once

#include <map>

#include "common/config_choice.h"
#include "proto/config.pb.h"

namespace screeway {

// The file on top of its bases, with the tuning that they leave out derived, and every value
// checked. Throws InputError.
Config LoadConfig(const ConfigChoice& choice);
// Also tells, for each key such as "vehicle.width_m", the file or the formula that gave its value.
Config LoadConfig(const ConfigChoice& choice, std::map<std::string, std::string>& sources);

}  // namespace screeway
