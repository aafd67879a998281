#pragma once

#include <vector>

#include "perception/near_heights.h"

namespace screeway {

// Finds a drop that runs beside the vehicle, which no scanline crosses steeply enough to tell it
// from a slope. Its shadow is narrow, though: if the ground beyond lies lower than any drivable
// slope could take it, the shadow holds a drop. Adds a verdict for each cell at its brink.
void AddDrops(const PerceptionConfig& config, const NearHeights& heights,
              std::vector<Verdict>& verdicts);

}  // namespace screeway
