#include "common/daemon.h"
#include "perception/localization/localizer_node.h"

int main(int argc, char** argv) {
  return screeway::RunDaemon<screeway::LocalizerNode>(
      argc, argv, "screeway-localizer",
      "Makes the pose from odometry, scans, GNSS and a saved map.");
}
