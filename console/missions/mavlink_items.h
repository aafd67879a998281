// The mission items of MAVLink, which QGroundControl and Mission Planner both store.
#pragma once

#include <array>

#include "console/missions/shape.h"

namespace screeway {

struct MavlinkItem {
  std::string source;
  int number = 0;   // As jumps name it.
  int command = 0;  // Of MAV_CMD.
  int frame = 0;    // Of MAV_FRAME.
  // The four of the command, then the latitude and the longitude. One that is unset is 0.
  std::array<double, 6> parameters = {};
};

inline constexpr const char* kNoHomeCircle =
    "a fence that moves with the home is not read; give the circle a centre";

bool GoesToPlace(const MavlinkItem& item);

// Goals with their speeds, pauses and radii, and the areas of a fence. Jumps are written out.
// Throws InputError.
std::vector<Shape> ShapesOfItems(const std::vector<MavlinkItem>& items);

}  // namespace screeway
