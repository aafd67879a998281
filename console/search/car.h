// Ersson and Hu's car drives a route under the virtual-vehicle controller (their sections 3.2 and
// 3.3). Lengths are in cells, and the middle of cell i,j is at i,j.
#pragma once

#include <string>
#include <vector>

#include "console/search/grid_map.h"

namespace screeway {

struct CarDrive {
  std::string outcome = "arrived";  // Or crashed, into a blocked cell; or lost, circling a node.
  std::vector<Vec2> trajectory;     // Of the middle of the front axle.
  double length = 0;
  double max_error = 0;  // The greatest distance from the segment being followed.
  double max_steering_rad = 0;
};

// The car starts on the first cell, facing the second. The route has at least one cell.
CarDrive DriveRoute(const GridMap& map, const std::vector<Cell>& route, double turning_radius);

}  // namespace screeway
