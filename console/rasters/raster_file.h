#pragma once

#include <gdal.h>

#include <filesystem>
#include <memory>
#include <vector>

#include "common/grid/cell.h"

namespace screeway {

using RasterFile = std::unique_ptr<void, decltype(&GDALClose)>;

// Null unless the file is a raster with a band. `drivers`, if given, are the only formats tried,
// and end with null.
RasterFile OpenRaster(const std::filesystem::path& file, const char* const* drivers = nullptr);

inline std::string NameOf(const RasterFile& raster) { return GDALGetDescription(raster.get()); }
CellBox PixelsOf(const RasterFile& raster);
// The raster's own file, its sidecar files and any files that it refers to.
std::vector<std::filesystem::path> FilesOf(const RasterFile& raster);

// A raster's numbers, by its own columns and rows.
struct Band {
  // NaN outside, and where there is no data.
  float At(Cell pixel) const { return box.Contains(pixel) ? values[box.IndexOf(pixel)] : NAN; }

  CellBox box;
  std::vector<float> values;
};

inline constexpr int kLargestPooling = 255;

// The first band, times `unit`. Each value is the mean of `pooling` columns and rows, and only the
// means are held in memory. Throws InputError.
Band ReadBand(const RasterFile& raster, Cell pooling, double unit);

}  // namespace screeway
