// What every reader of rasters shares.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "common/places/local_frame.h"

namespace screeway {

// Call before any other use of GDAL, which then prints nothing and reads only local files.
void StartGdal();

// How a raster's pixels and values convert to metres.
struct RasterLayout {
  // GDAL's geotransform, from column and row to the raster's own x and y.
  std::array<double, 6> transform{};
  Vec2 unit_m{1, 1};  // Metres for each unit of the raster's x and y.
  double height_unit_m = 1;
};
RasterLayout LayoutOf(void* gdal_dataset);
// Throws InputError if the raster is turned or mirrored from east to west.
RasterLayout UprightLayoutOf(void* gdal_dataset);

// Where the raster's CRS puts its south-west corner, with the turn and the scale that are right
// for its middle. Nothing if the file cannot be read, or has no place on the earth.
std::optional<Geodetic> OriginOfRaster(const std::string& file);

}  // namespace screeway
