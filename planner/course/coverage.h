#pragma once

#include "planner/course/region.h"
#include "planner/course/turns.h"

namespace screeway {

class Cover;

// Plans rows over the middle of a field, and then headland passes along its edge and round its
// holes. The headlands are deep enough for the turns between the rows. The course begins with the
// way from `start`, and is empty if the vehicle does not fit into the field.
Course PlanCoverage(const Config& config, const Cover& cover, const Region& field,
                    const FenceRoom& room, const Pose2& start);

}  // namespace screeway
