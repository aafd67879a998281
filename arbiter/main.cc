#include "arbiter/arbiter_node.h"
#include "common/daemon.h"

int main(int argc, char** argv) {
  return screeway::RunDaemon<screeway::ArbiterNode>(argc, argv, "screeway-arbiter",
                                                    "Turns votes into one driving command.");
}
