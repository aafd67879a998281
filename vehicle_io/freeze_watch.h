#pragma once

#include <vector>

#include "proto/sensors.pb.h"

namespace screeway {

// Finds a lidar that repeats itself. Noise changes most echoes from one scan to the next, even at
// rest, so a scan whose echoes are those of the scan before is not a new measurement.
class FreezeWatch {
 public:
  // Call it with every scan, whether a range image or a cloud.
  bool Repeats(const Scan& scan);

 private:
  std::vector<bool> earlier_;  // Which hashes the echoes of the last scan had.
};

}  // namespace screeway
