#pragma once

#include <optional>

#include "vehicle_io/clouds/cloud.h"

namespace screeway {

class RangefinderConfig;

// Returns `configured` with the height, roll and pitch that the rangefinder has over the largest
// plane under it. Nothing if no such plane lies within 20 degrees of where `configured` puts the
// ground.
std::optional<RangefinderConfig> MeasureMount(const Cloud& cloud,
                                              const RangefinderConfig& configured);

}  // namespace screeway
