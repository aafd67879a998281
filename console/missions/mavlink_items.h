// The mission items of MAVLink, which QGroundControl and Mission Planner both store.
#pragma once

#include <array>

#include "console/missions/shape.h"

namespace screeway {

struct MavlinkItem {
  std::string source;
  int number = 0;   // The sequence number, by which jumps refer to the item.
  int command = 0;  // A MAV_CMD value.
  int frame = 0;    // A MAV_FRAME value.
  // The command's four parameters, then the latitude and the longitude. An unset parameter is 0.
  std::array<double, 6> parameters = {};
};

inline constexpr const char* kNoHomeCircle =
    "a fence that moves with the home is not read; give the circle a centre";

bool GoesToPlace(const MavlinkItem& item);

// Goals with their speeds, pauses and radii, and the areas of a fence. Jumps are unrolled.
// Throws InputError.
std::vector<Shape> ShapesOfItems(const std::vector<MavlinkItem>& items);

}  // namespace screeway
