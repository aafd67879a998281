// The two messages in which ROS drivers send a lidar's points.
#pragma once

#include "vehicle_io/clouds/cdr_reader.h"
#include "vehicle_io/clouds/cloud.h"

namespace screeway {

struct RosCloud {
  Cloud cloud;
  // When each point was measured, less the stamp. Empty if the message does not say.
  std::vector<float> offsets_s;
};

// Both functions read what follows the header, and throw InputError.
RosCloud ReadPointCloud(CdrReader& cdr, double stamp_s);
RosCloud ReadLivoxCloud(CdrReader& cdr);

// When the last point was measured, less the stamp.
double EndOffsetS(const RosCloud& cloud);

// Puts the points in the order of their times, which then count from the last of them, in steps of
// a tenth of a millisecond.
void SortByTime(RosCloud& points);

}  // namespace screeway
