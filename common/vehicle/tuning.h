#pragma once

#include <map>
#include <string>

namespace screeway {

class Config;

// For each key that has a value, such as "vehicle.width_m", where the value came from.
using Sources = std::map<std::string, std::string>;

// Both functions fill only the keys that have no source yet, and record the formula as the source.

// Fills in the facts that follow from others, such as a lidar's beams from its model. Throws
// InputError.
void CompleteFacts(Config& config, Sources& sources);
// Fills in the tuning that suits `facts`, whose vehicle and lidars have been checked. No formula
// takes another tuned value, so setting one key changes no other.
void DeriveTuning(const Config& facts, Config& config, Sources& sources);

}  // namespace screeway
