// What to simulate, and the flags by which a user says so.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace screeway {

struct DaemonFlag;
struct DaemonSetup;

struct SimScenario {
  std::string world;  // A file, or a shipped world's name.
  std::uint32_t seed = 0;
  std::vector<std::string> faults;
  std::string trajectory_file = {};  // Gets the true trajectory, even if the bus fails.
};

// The flags of a daemon that simulates.
std::vector<DaemonFlag> ScenarioFlags();

// These three throw InputError.
SimScenario ScenarioOf(const DaemonSetup& setup);
std::uint32_t ParseSeed(const std::string& text);
double ParseSpeed(const std::string& text);

}  // namespace screeway
