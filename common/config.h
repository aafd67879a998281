#pragma once

#include <string>
#include <vector>

#include "proto/config.pb.h"

namespace screeway {

struct ConfigChoice {
  std::string name_or_file = "hmmwv";
  std::vector<std::string> overrides;  // KEY=VALUE, applied last and in order.
};

// The file on top of its bases, with every value checked. Throws InputError.
Config LoadConfig(const ConfigChoice& choice);

}  // namespace screeway
