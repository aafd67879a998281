#include "console/run/run_checks.h"

#include <fmt/format.h>
#include <unistd.h>

#include <random>

#include "common/input_error.h"
#include "common/io/log.h"
#include "console/dashboard/listen_address.h"
#include "console/nodes.h"
#include "planner/store/map_store.h"

namespace screeway {

BusAddress FreeBus(BusChoice choice) {
  if (choice.address.empty()) {
    choice.address =
        fmt::format("ipc://{}/run-{:08x}", RuntimeFolder().string(), std::random_device()());
  }
  BusAddress bus = BusAddress::Parse(choice);
  bus.CheckBusKey();
  if (bus.IsServed()) throw InputError(fmt::format("--bus {}: it is in use", bus.text));
  if (!bus.ipc_path.empty() && access(bus.ipc_path.parent_path().c_str(), W_OK) != 0) {
    throw InputError(fmt::format("--bus {}: its folder is missing or read-only", bus.text));
  }
  return bus;
}

void CheckElsewhere(const std::vector<std::string>& names, Config config, Vehicle vehicle) {
  std::vector<std::string> known;
  if (vehicle == Vehicle::kReal) known.emplace_back(kBridgeName);
  config.mutable_manoeuvres()->set_enabled(true);
  for (const NodeKind& kind : NodesOf(config, {})) known.push_back(kind.ShortName());
  for (const std::string& name : names) {
    if (std::ranges::count(known, name) > 0) continue;
    throw InputError(fmt::format("--elsewhere {}: choose from {}", name, fmt::join(known, ", ")));
  }
}

void CheckVoters(const Config& config, const RunOptions& options) {
  for (const auto& [voter, rules] : config.arbiter().voters()) {
    if (!(rules.has_required() ? rules : config.arbiter().other_voters()).required()) continue;
    if (voter == "path" && !config.manoeuvres().enabled() &&
        !options.IsElsewhere("path-follower")) {
      throw InputError(
          "manoeuvres.enabled is false, so the 'path' voter does not run, and yet "
          "arbiter.voters.path.required is true; set that to false too, as navlab2 does");
    }
    if (options.in_process && voter != "path" && voter != "goal" && voter != "obstacles") {
      throw InputError(fmt::format(
          "arbiter.voters.{}.required is true, and no other voter can join an --in-process run",
          voter));
    }
  }
}

bool CanServeDashboard(const std::string& address) {
  if (address == "off") return false;
  try {
    ListenAddress::Parse(address);
    return true;
  } catch (const InputError& error) {
    if (!address.empty()) throw;
    LogWarning(error.what());
    return false;
  }
}

}  // namespace screeway
