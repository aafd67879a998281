// The mission files that the dashboard saves: GeoJSON, with properties for what only Screeway has.
#pragma once

#include <optional>

#include "common/places/local_frame.h"
#include "console/missions/itinerary.h"

namespace screeway {

class Orders;

// In longitude and latitude, or without an origin in the vehicle's x and y. Throws InputError.
std::string ToSavedMission(const Orders& orders, const std::optional<Geodetic>& origin);

// Nothing if the text lacks the mark of a saved mission. Throws InputError.
std::optional<Itinerary> ReadSavedMission(const std::string& file, const std::string& text);

}  // namespace screeway
