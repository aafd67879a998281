#pragma once

#include <filesystem>
#include <vector>

#include "common/grid/cell.h"

namespace screeway {

struct Band;

// In radians; NaN where the pixel has no height.
double SlopeAt(const Band& heights, Cell pixel, Vec2 pixel_size);

// The steepness of an elevation raster. As in a world, x and y count from its south-west corner.
struct SlopeMap {
  CellBox box;
  std::vector<float> slopes_rad;  // Row by row from the south-west; NaN where it has no height.
  double cell_size_m = 0;         // Cells are square: the shorter side of a pixel.
};

// Reads any raster that a world may have as its terrain. Throws InputError.
SlopeMap ReadSlopes(const std::filesystem::path& file);

}  // namespace screeway
