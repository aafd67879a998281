#pragma once

#include <vector>

#include "proto/dashboard.pb.h"

namespace screeway {

class Config;

// The scan as a range image, whose shades are scaled to the ranges in that scan.
RangePicture PictureOf(const Scan& scan);

// Adds a few thousand of the echoes that lie on the local map. `poses` ascend in time; without
// any, there are no echoes.
void AddEchoes(const Config& config, const Scan& scan, const std::vector<Pose>& poses,
               RangePicture& picture);

}  // namespace screeway
