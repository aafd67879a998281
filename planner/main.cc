#include "common/daemon.h"
#include "planner/planner_node.h"

int main(int argc, char** argv) {
  using namespace screeway;
  const DaemonInfo info{"screeway-planner",
                        "Keeps the map and the goal, and plans the route and the manoeuvres.",
                        {{"--map", "A saved map to start from"},
                         {"--save-map", "Where to save the map on the way out"}}};
  return RunDaemon(argc, argv, info, [](EventLoop& loop, const DaemonSetup& setup) {
    return std::make_unique<PlannerNode>(loop, setup.config,
                                         MapFiles{setup.Flag("--map"), setup.Flag("--save-map")});
  });
}
