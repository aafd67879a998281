// Exports a saved map's seen cells in other programs' formats.
#pragma once

#include <string>

#include "common/grid/cell.h"
#include "proto/map.pb.h"

namespace screeway {

CellBox SeenCells(const SavedMap& map);

// A pixel is a cell, and its value a Terrain. The map must have an origin and some seen cell.
// Throws InputError if the map is too large for a GeoTIFF.
std::string ToGeoTiff(const SavedMap& map);

struct RosMapFiles {
  std::string yaml;
  std::string pgm;
};
// In the map's own x,y, and coarsened if it is large. The map must have some seen cell.
RosMapFiles ToRosMap(const SavedMap& map, const std::string& image_name);

}  // namespace screeway
