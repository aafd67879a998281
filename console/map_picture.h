#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/geometry.h"
#include "console/png.h"
#include "proto/map.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

Rgb ColourOf(Terrain terrain);

struct MapMarks {
  std::vector<Vec2> goals = {};  // In driving order. A repeated goal keeps its first number.
  std::optional<Vec2> harm = {};
};

// A PNG, north up, with a scale bar and a grid whose lines are labelled with their x or y. Free
// ground is white, unseen grey, obstacles black, holes blue and the fence red; the trajectory is
// orange, and purple in reverse. The start is a dot, a goal a numbered ring, and harm a red cross.
std::string DrawMap(const SavedMap& map, const std::vector<Pose>& trajectory,
                    const MapMarks& marks);

}  // namespace screeway
