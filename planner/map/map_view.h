#pragma once

#include "planner/map/global_map.h"
#include "proto/viewing.pb.h"

namespace screeway {

// The part of the map that is asked for, in pixels that are large enough to be few.
MapView ViewOf(const GlobalMap& map, const MapViewRequest& request);

}  // namespace screeway
