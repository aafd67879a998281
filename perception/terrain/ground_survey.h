#pragma once

#include <vector>

#include "perception/terrain_classifier.h"
#include "proto/cells.pb.h"

namespace screeway {

// The slope and roughness of the free ground within `range`, from one sweep's verdicts.
GroundPatch SurveyGround(const std::vector<Verdict>& verdicts, const Lattice& cells, Vec2 centre,
                         double range);

}  // namespace screeway
