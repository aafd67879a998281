// The terrain's layer of the cost map (Klencke, section 2.2).
#pragma once

#include "planner/map/global_map.h"

namespace screeway {

// The cost of a slope, as a multiple of open ground's. A slope costs the same up, down and across,
// since it is the tilt that slows the vehicle.
double SlopeFactor(const Config& config, double slope_rad);

bool IsWhole(const GroundPatch& patch);

// BoxOf and AddGroundCosts need a patch for which IsWhole is true.
CellBox BoxOf(const GroundPatch& patch);
void AddGroundCosts(const Config& config, const GroundPatch& patch, GlobalMap& map);

}  // namespace screeway
