#pragma once

#include "vehicle_io/clouds/cloud.h"

namespace screeway {

class Scan;

// The scan's echoes in the rangefinder's frame; none from a range image of inconsistent size.
Cloud PointsOf(const Scan& scan);

}  // namespace screeway
