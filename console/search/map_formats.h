// Reads any map that `plan` and `traverse` take into a grid of weights.
#pragma once

#include <filesystem>
#include <string>

#include "console/search/grid_map.h"

namespace screeway {

struct MapRules {
  std::string format;  // movingai, ros, image or elevation. If it is empty, the file decides.
  bool unknown_is_free = false;
  double max_slope_rad = 0;
};

// Throws InputError.
GridMap LoadGridMap(const std::filesystem::path& file, const MapRules& rules);

}  // namespace screeway
