// Other programs' maps as CostRasters. Each function throws InputError.
#pragma once

#include "console/maps/placement.h"
#include "console/rasters/ros_map.h"
#include "proto/map.pb.h"

namespace screeway {

class Config;

// The smallest pixel size at which a rectangle of `size` fits a CostRaster of 16 million pixels.
double FinestPixelFor(Vec2 size);

CostRaster PriorFromHeights(const RasterFile& raster, const Placement& placement,
                            const Config& config);
// The raster's values are multiples of the cost of open ground.
CostRaster PriorFromCosts(const RasterFile& raster, const Placement& placement);

struct RosPrior {
  CostRaster raster;
  std::filesystem::path image;
};
RosPrior PriorFromRosMap(const std::filesystem::path& file, const Config& config);

}  // namespace screeway
