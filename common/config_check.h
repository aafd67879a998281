// The checks of a configuration. Each returns its first fault in words, or an empty string.
#pragma once

#include <string>

namespace screeway {

class Config;

// A key that is outside its limits, which is how one that was left out shows.
std::string FindMissingValue(const Config& config);
// The same for the facts of the vehicle and its lidars alone, from which the tuning is derived.
std::string FindMissingFact(const Config& config);
// Two keys whose values cannot work together, or a value that its limits alone do not rule out.
std::string FindContradiction(const Config& config);

}  // namespace screeway
