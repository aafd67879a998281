#pragma once

#include <string>

#include "console/missions/itinerary.h"
#include "console/missions/locality.h"
#include "proto/operator.pb.h"

namespace screeway {

// The orders have a fence only if the itinerary has areas. Throws InputError.
Orders MakeOrders(const Itinerary& itinerary, const Locality& locality);

// A line that tells the operator how the goals were understood; empty without any.
std::string DescribeGoals(const Itinerary& itinerary, const Locality& locality);

}  // namespace screeway
