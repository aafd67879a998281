#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "common/places/local_frame.h"

namespace screeway {

// The places in a trajectory.csv, which may still be growing: two or more, and a stop only once.
// Throws InputError.
std::vector<Vec2> ReadTrack(const std::filesystem::path& file);

std::string ToGpx(const std::vector<Vec2>& track, const LocalFrame& frame);
std::string ToGeoJson(const std::vector<Vec2>& track, const LocalFrame& frame);

}  // namespace screeway
