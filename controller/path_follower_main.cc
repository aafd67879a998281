#include "common/daemon.h"
#include "controller/path_follower_node.h"

int main(int argc, char** argv) {
  return screeway::RunDaemon<screeway::PathFollowerNode>(
      argc, argv, "screeway-path-follower", "Votes for the arc that follows the planner's path.");
}
