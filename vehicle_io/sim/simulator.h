#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "vehicle_io/back_end.h"

namespace screeway {

class Config;

struct Scenario {
  std::string world;  // A file, or a shipped world's name.
  std::uint32_t seed = 0;
  std::vector<std::string> faults;
};

// These throw InputError.
std::unique_ptr<BackEnd> MakeSimulator(const Config& config, const Scenario& scenario);
std::uint32_t ParseSeed(const std::string& text);
double ParseSpeed(const std::string& text);

}  // namespace screeway
