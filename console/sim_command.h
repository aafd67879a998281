#pragma once

#include <string>
#include <vector>

#include "common/config.h"

namespace screeway {

// As typed.
struct SimOptions {
  std::string world;
  std::string seed = "0";
  std::string speed = "1";
  std::string out;
  std::string map;
  double timeout_s = 1800;
  std::vector<std::string> faults;
  bool in_process = false;
};

// Returns the exit status. Without a bus address, the daemons get a bus of their own.
int RunSim(const ConfigChoice& choice, const std::string& bus, const SimOptions& options);

}  // namespace screeway
