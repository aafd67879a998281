#include "common/daemon.h"
#include "controller/controller_node.h"

int main(int argc, char** argv) {
  return screeway::RunDaemon<screeway::ControllerNode>(
      argc, argv, "screeway-controller", "Keeps the mode, and turns commands into set-points.");
}
