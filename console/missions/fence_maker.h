#pragma once

#include "console/missions/locality.h"
#include "console/missions/shape.h"
#include "proto/places.pb.h"

namespace screeway {

// Places the areas, mends their outlines, and settles on which side of each the vehicle stays.
// Throws InputError.
Fence MakeFence(const std::vector<Shape>& areas, const Locality& locality);

}  // namespace screeway
