// One sweep's cells, as `screeway classify` reports them.
#pragma once

#include <string>

#include "common/config_choice.h"
#include "proto/config.pb.h"
#include "proto/map.pb.h"
#include "vehicle_io/clouds/cloud.h"

namespace screeway {

// The chosen configuration, with the sensor level and `height_m` above the ground. Unless the user
// describes a vehicle, its body is a small square around the sensor. Throws InputError.
Config ConfigForCloud(const ConfigChoice& choice, double height_m);

// Points and cells are in the sensor's frame.
SavedMap ClassifyCloud(const Config& config, const Cloud& cloud);

// x,y,class of each cell that was seen.
std::string CellsAsCsv(const SavedMap& cells);

}  // namespace screeway
