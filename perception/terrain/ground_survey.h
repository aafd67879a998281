#pragma once

#include "perception/terrain/terrain_map.h"

namespace screeway {

// The slope, the roughness and the plants of the drivable ground in the map's last sweep.
GroundPatch SurveyGround(const TerrainMap& map);

}  // namespace screeway
