#pragma once

#include <vector>

#include "proto/dashboard.pb.h"

namespace screeway {

class Config;

// Its shades span the ranges that the scan has, whether those are near or far.
RangePicture PictureOf(const Scan& scan);

// Adds a few thousand of the echoes that lie on the local map. `poses` ascend in time; without
// any, there are no echoes.
void AddEchoes(const Config& config, const Scan& scan, const std::vector<Pose>& poses,
               RangePicture& picture);

}  // namespace screeway
