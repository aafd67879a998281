#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "common/event_loop.h"

namespace screeway {

class Config;
struct MapFiles;

struct NodeKind {
  // The name for --elsewhere: "planner" for screeway-planner.
  std::string ShortName() const { return daemon.substr(daemon.find('-') + 1); }

  std::string daemon;
  std::function<std::unique_ptr<Node>(EventLoop&)> make;
};

// Every node that the configuration needs, except the bridge, in the order in which data flows.
// `config` must outlive the list.
std::vector<NodeKind> NodesOf(const Config& config, const MapFiles& maps);

}  // namespace screeway
