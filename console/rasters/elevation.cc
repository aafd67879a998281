#include "console/rasters/elevation.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "console/rasters/map_limits.h"
#include "console/rasters/raster_file.h"
#include "vehicle_io/rasters.h"

namespace screeway {

// Takes the steeper of the two one-sided differences. A central difference would halve a step, and
// miss a thin wall.
double SlopeAt(const Band& heights, Cell pixel, Vec2 pixel_size) {
  const double height = heights.At(pixel);
  if (!std::isfinite(height)) return NAN;
  const auto rise = [&](Cell to) {
    const double change = std::abs(heights.At(to) - height);
    return std::isfinite(change) ? change : 0;
  };
  const auto gradient = [&](Cell step, double run) {
    return std::max(rise(pixel + step), rise(pixel - step)) / run;
  };
  return std::atan(Norm({gradient({1, 0}, pixel_size.x), gradient({0, 1}, pixel_size.y)}));
}

SlopeMap ReadSlopes(const std::filesystem::path& file) {
  const auto refusal = [&](std::string_view why) {
    return InputError(fmt::format("{}: {}", file.string(), why));
  };
  const RasterFile raster = OpenRaster(file);
  if (!raster) throw refusal("not a raster that GDAL reads");
  const auto [transform, unit, height_unit] = UprightLayoutOf(raster.get());
  const CellBox pixels = PixelsOf(raster);
  const Vec2 size{transform[1] * unit.x, std::abs(transform[5]) * unit.y};
  const Lattice lattice(std::min(size.x, size.y));
  const double columns = std::round(pixels.width() * size.x / lattice.size());
  const double rows = std::round(pixels.height() * size.y / lattice.size());
  if (!(lattice.size() > 0 && columns <= kMaxMapSide && rows <= kMaxMapSide)) {
    throw refusal(fmt::format("its pixels of {:g} by {:g} m make more than {} cells a side", size.x,
                              size.y, kMaxMapSide));
  }
  const Band heights = ReadBand(raster, {1, 1}, height_unit);
  const bool south_first = transform[5] > 0;
  SlopeMap map{{{0, 0}, {FloorToInt(columns) - 1, FloorToInt(rows) - 1}}, {}, lattice.size()};
  map.box.ForEach([&](Cell cell) {
    const Vec2 centre = lattice.Centre(cell);
    const int from_south = std::min(FloorToInt(centre.y / size.y), pixels.high.j);
    const Cell pixel{std::min(FloorToInt(centre.x / size.x), pixels.high.i),
                     south_first ? from_south : pixels.high.j - from_south};
    map.slopes_rad.push_back(static_cast<float>(SlopeAt(heights, pixel, size)));
  });
  return map;
}

}  // namespace screeway
