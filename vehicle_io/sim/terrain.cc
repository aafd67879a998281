#include "vehicle_io/sim/terrain.h"

#include <fmt/core.h>
#include <gdal.h>

#include <filesystem>
#include <memory>

#include "common/grid/cell.h"
#include "common/input_error.h"
#include "vehicle_io/rasters.h"

namespace screeway {
namespace {

constexpr int kMaxSide = 8192;

// A pixel without data takes the height of the nearest pixel with data. False if no pixel has data.
bool FillGaps(const CellBox& box, std::vector<float>& heights) {
  std::vector<int> front;
  for (int index = 0; index < box.area(); ++index) {
    if (std::isfinite(heights[index])) front.push_back(index);
  }
  for (std::size_t next = 0; next < front.size() && front.size() < heights.size(); ++next) {
    for (const Cell step : kSides) {
      const Cell beside = box.CellOf(front[next]) + step;
      if (!box.Contains(beside) || std::isfinite(heights[box.IndexOf(beside)])) continue;
      heights[box.IndexOf(beside)] = heights[front[next]];
      front.push_back(box.IndexOf(beside));
    }
  }
  return !front.empty();
}

}  // namespace

HeightField HeightField::Load(const std::string& file) {
  if (file.empty()) return {};
  const auto refusal = [&](std::string_view why) {
    return InputError(fmt::format("the terrain {}: {}", file, why));
  };
  if (!std::filesystem::exists(file)) throw refusal("no such file");
  StartGdal();
  const std::unique_ptr<void, decltype(&GDALClose)> raster(GDALOpen(file.c_str(), GA_ReadOnly),
                                                           GDALClose);
  if (!raster || GDALGetRasterCount(raster.get()) == 0)
    throw refusal("not a raster that GDAL reads");
  const int columns = GDALGetRasterXSize(raster.get());
  const int rows = GDALGetRasterYSize(raster.get());
  if (std::max(columns, rows) > kMaxSide) {
    throw refusal(fmt::format("more than {} pixels a side", kMaxSide));
  }
  const auto [transform, unit, height_unit] = UprightLayoutOf(raster.get());

  GDALRasterBandH band = GDALGetRasterBand(raster.get(), 1);
  std::vector<float> heights(static_cast<std::size_t>(columns) * rows);
  for (int row = 0; row < rows; ++row) {
    float* line = &heights[static_cast<std::size_t>(row) * columns];
    if (GDALRasterIO(band, GF_Read, 0, transform[5] < 0 ? rows - 1 - row : row, columns, 1, line,
                     columns, 1, GDT_Float32, 0, 0) != CE_None) {
      throw refusal(CPLGetLastErrorMsg());
    }
  }
  int has_no_data = 0;
  const auto no_data = static_cast<float>(GDALGetRasterNoDataValue(band, &has_no_data));
  const double scale = GDALGetRasterScale(band, nullptr) * height_unit;
  const double offset = GDALGetRasterOffset(band, nullptr) * height_unit;
  for (float& height : heights) {
    height =
        has_no_data != 0 && height == no_data ? NAN : static_cast<float>(height * scale + offset);
  }
  if (!FillGaps({{0, 0}, {columns - 1, rows - 1}}, heights)) throw refusal("it holds no heights");
  return {
      columns, rows, {transform[1] * unit.x, std::abs(transform[5]) * unit.y}, std::move(heights)};
}

double HeightField::HeightAt(Vec2 point) const {
  const double u = point.x / pixel_size_.x - 0.5;
  const double v = point.y / pixel_size_.y - 0.5;
  const int column = FloorToInt(u);
  const int row = FloorToInt(v);
  const auto along = [&](int line) {
    return Pixel(column, line) + (u - column) * (Pixel(column + 1, line) - Pixel(column, line));
  };
  return along(row) + (v - row) * (along(row + 1) - along(row));
}

}  // namespace screeway
