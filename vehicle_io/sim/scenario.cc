#include "vehicle_io/sim/scenario.h"

#include <fmt/core.h>

#include <cmath>

#include "common/daemon.h"
#include "common/input_error.h"
#include "common/io/words.h"

namespace screeway {

std::vector<DaemonFlag> ScenarioFlags() {
  return {{"--world", "The world file to simulate"},
          {"--seed", "The seed of the simulated errors"},
          {"--fault", "NAME[@START_S[+DURATION_S]]", DaemonFlag::kRepeatable},
          {"--trajectory", "A CSV file to add the true motion to"}};
}

SimScenario ScenarioOf(const DaemonSetup& setup) {
  return {setup.Flag("--world"), ParseSeed(setup.Flag("--seed", "0")), setup.flags.at("--fault"),
          setup.Flag("--trajectory")};
}

std::uint32_t ParseSeed(const std::string& text) {
  const double seed = ParseNumber(text).value_or(-1);
  if (seed < 0 || seed > UINT32_MAX || seed != std::floor(seed)) {
    throw InputError(fmt::format("--seed {}: give a whole number from 0 to {}", text, UINT32_MAX));
  }
  return static_cast<std::uint32_t>(seed);
}

double ParseSpeed(const std::string& text) {
  const double speed = ParseNumber(text).value_or(0);
  if (speed < 0.01 || speed > 100) {
    throw InputError(fmt::format("--speed {}: give a number from 0.01 to 100", text));
  }
  return speed;
}

}  // namespace screeway
