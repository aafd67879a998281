// Each target takes any bytes, and may only return or throw InputError.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace screeway {

struct FuzzTarget {
  std::string name;
  std::function<void(std::string_view)> run;
  std::vector<std::string> samples;  // Sound inputs, for libFuzzer to start from.
};

std::vector<FuzzTarget> BusTargets();
std::vector<FuzzTarget> DeviceTargets();
std::vector<FuzzTarget> SensorFileTargets();
std::vector<FuzzTarget> UserFileTargets();

// A path in a temporary folder that lasts as long as the process.
std::string ScratchPath(const std::string& name);
std::string ScratchFile(const std::string& name, std::string_view bytes);

}  // namespace screeway
