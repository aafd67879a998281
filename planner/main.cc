#include "common/daemon.h"
#include "planner/planner_node.h"

namespace screeway {
namespace {

int Run(int argc, char** argv) {
  const DaemonInfo info{"screeway-planner",
                        "Keeps the map and the goal, and plans the route and the manoeuvres.",
                        {{"--map", "A saved map to start from"},
                         {"--save-map", "Where to save the map on the way out"}}};
  return RunDaemon(argc, argv, info, [](EventLoop& loop, const DaemonSetup& setup) {
    return std::make_unique<PlannerNode>(loop, setup.config,
                                         MapFiles{setup.Flag("--map"), setup.Flag("--save-map")});
  });
}

}  // namespace
}  // namespace screeway

int main(int argc, char** argv) { return screeway::Run(argc, argv); }
