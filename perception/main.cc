#include "common/daemon.h"
#include "perception/perception_node.h"

int main(int argc, char** argv) {
  return screeway::RunDaemon<screeway::PerceptionNode>(
      argc, argv, "screeway-perception",
      "Classifies the terrain, and votes against what is on it.");
}
