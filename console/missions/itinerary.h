#pragma once

#include <string>
#include <vector>

#include "console/missions/mission_style.h"
#include "console/missions/shape.h"

namespace screeway {

// Goals and areas as they were written, before it is known where the vehicle is.
struct Itinerary {
  std::vector<Shape> steps;  // Points, lines, home and the way back, in their order.
  std::vector<Shape> areas;
  MissionStyle style = {};
};

Shape PointAt(const WrittenPlace& place);

// Whatever the file or run folder holds, which may be only areas. Throws InputError.
Itinerary ReadMissionFile(const std::string& file);

// The goals and areas of `mission_file`, with the areas of `fence_file`. Either name may be empty.
// The format is told by the content. Throws InputError.
Itinerary ReadItinerary(const std::string& mission_file, const std::string& fence_file,
                        const MissionStyle& style = {});

// Parses the words of a command line, which are a place, home, back, or a mission file or run
// folder.
Itinerary ParseItinerary(const std::vector<std::string>& words, Units units,
                         const MissionStyle& style = {});

}  // namespace screeway
