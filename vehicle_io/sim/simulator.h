#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "vehicle_io/back_end.h"

namespace screeway {

class Config;
struct DaemonFlag;
struct DaemonSetup;

struct SimScenario {
  std::string world;  // A file, or a shipped world's name.
  std::uint32_t seed = 0;
  std::vector<std::string> faults;
  std::string trajectory_file = {};  // Gets the true trajectory, even if the bus fails.
};

class Simulator : public BackEnd {
 public:
  virtual const Pose& true_pose() const = 0;
};

// The flags of a daemon that simulates.
std::vector<DaemonFlag> ScenarioFlags();

// Throws InputError. `layout` has the angles and times of a spinning lidar's scan, for a lidar
// whose beams are not spread as the configuration says.
std::unique_ptr<Simulator> MakeSimulator(const Config& config, const SimScenario& scenario,
                                         const Scan* layout = nullptr);
// These three throw InputError.
SimScenario ScenarioOf(const DaemonSetup& setup);
std::uint32_t ParseSeed(const std::string& text);
double ParseSpeed(const std::string& text);

}  // namespace screeway
