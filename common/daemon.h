// What every daemon's main does: flags, configuration, logging, signals and the exit status.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "common/bus_address.h"
#include "common/event_loop.h"
#include "proto/config.pb.h"

namespace screeway {

struct DaemonFlag {
  enum Kind { kOneValue, kRepeatable, kSwitch };  // A switch that is given has the value "true".
  std::string name;
  std::string help;
  Kind kind = kOneValue;
};

struct DaemonInfo {
  std::string name;
  std::string purpose;
  std::vector<DaemonFlag> flags;  // Beyond --config, --set, --bus, --key and those of the log.
};

struct DaemonSetup {
  Config config;
  BusAddress bus;
  std::map<std::string, std::vector<std::string>> flags;

  std::string Flag(const std::string& name, const std::string& otherwise = "") const {
    const auto& values = flags.at(name);
    return values.empty() ? otherwise : values.back();
  }
};

// The exit status of `job`: 2 if it throws InputError, 1 if it throws anything else.
int ExitStatusOf(const std::string& program, const std::function<int()>& job);

int RunProgram(int argc, char** argv, const DaemonInfo& info,
               const std::function<void(const DaemonSetup&)>& body);

// Runs one node on the bus until a signal stops it.
int RunDaemon(int argc, char** argv, const DaemonInfo& info,
              const std::function<std::unique_ptr<Node>(EventLoop&, const DaemonSetup&)>& make);

// For a node that needs only the configuration.
template <class PlainNode>
int RunDaemon(int argc, char** argv, const std::string& name, const std::string& purpose) {
  return RunDaemon(argc, argv, {name, purpose, {}}, [](EventLoop& loop, const DaemonSetup& setup) {
    return std::make_unique<PlainNode>(loop, setup.config);
  });
}

}  // namespace screeway
