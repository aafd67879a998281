#pragma once

#include <functional>
#include <vector>

#include "perception/terrain/ground_layer.h"

namespace screeway {

// A sharp crest can hide the ground just behind it from every place on the way there. Gives the
// cells of each such patch within `box`: unseen ground below a rise, with drivable ground seen all
// round it. A drop or a trench behind the crest would have to cross that rim, and would show there.
// `is_solid` tells the cells in which something stands.
std::vector<Cell> FindCrestPatches(const GroundLayer& ground, const CellBox& box,
                                   const std::function<bool(Cell)>& is_solid);

}  // namespace screeway
