// Weighs a column's rays as evidence of a solid, against air, dust and plants.
//
// Air, dust and plants stop rays at about the same rate over many cells. So a cell is solid when it
// stops far more rays than the cells around it, or more than any plant that may be driven through.
// Above the tallest such plant, that is anything denser than dust. A stake among plants is no
// denser than they are, but its echoes come from the same few centimetres again and again.
#pragma once

#include "perception/terrain/occupancy_column.h"

namespace screeway {

// The opacity of one cell's length with a thin post in it.
inline constexpr float kThinSolid = 0.15F;
// A cell is solid when the logarithm of the odds passes the first, until it falls below the second.
inline constexpr float kSolidLogOdds = 10;
inline constexpr float kLikelyLogOdds = 3;

// The log odds of a wide solid against the thickest background. Most solids need no closer look
// than this.
float PlainLogOdds(const OccupancyColumn& column);

// Sets the log odds, the hindrance and `overgrown`. `around` is the mean opacity of the cells
// nearby that are not solid. `columns_across` is how many of the lidar's columns cross the cell.
void WeighAgainst(const Bands& around, double columns_across, float plant_height,
                  OccupancyColumn& column);

}  // namespace screeway
