#include "perception/scan/range_filter.h"

#include <algorithm>
#include <cmath>

#include "proto/config.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {
namespace {

constexpr float kEdgeShare = 0.04F;
// How far a surface may lean toward the sensor before its range is taken to have wrapped.
constexpr float kLeanShare = 0.05F;

// A false echo would upset the unwrapping of every range above it. A true one has a neighbour at
// about its range, or lies between its neighbours above and below, as the ground does.
bool IsLone(const RangeImage& image, int column, int row) {
  const float range = image.At(column, row);
  const auto agrees = [&](float other) { return std::abs(other - range) < kEdgeShare * range; };
  const float below = image.At(column, row - 1);
  const float above = image.At(column, row + 1);
  return range > 0 && !agrees(image.At(column - 1, row)) && !agrees(image.At(column + 1, row)) &&
         !agrees(below) && !agrees(above) && !agrees((below + above) / 2);
}

// A mixed pixel floats between a near surface, which ends beside it, and a far one.
bool IsMixed(const RangeImage& image, int column, int row) {
  const float range = image.At(column, row);
  const auto floats = [&](int across, int up) {
    const float nearer = image.At(column - across, row - up);
    const float farther = image.At(column + across, row + up);
    const float beyond_nearer = image.At(column - 2 * across, row - 2 * up);
    const float jump = range - nearer;
    return nearer > 0 && jump > kEdgeShare * range && farther - range > kEdgeShare * range &&
           (across != 0 || std::abs(nearer - beyond_nearer) < jump / 4);
  };
  return range > 0 && (floats(1, 0) || floats(-1, 0) || floats(0, 1));
}

void DropPixels(bool (*is_false)(const RangeImage&, int, int), RangeImage& image) {
  const RangeImage before = image;
  for (int column = 0; column < image.columns; ++column) {
    for (int row = 0; row < image.rows; ++row) {
      if (is_false(before, column, row)) image.ranges[column * image.rows + row] = kNoMeasurement;
    }
  }
}

// Up a column the terrain only recedes, so a range that falls has wrapped.
void Unwrap(RangeImage& image, float interval, float max_range) {
  for (int column = 0; column < image.columns; ++column) {
    float reached = 0;
    for (int row = 0; row < image.rows; ++row) {
      float& range = image.ranges[column * image.rows + row];
      if (range <= 0) continue;
      range += interval * std::max(0.0F, std::ceil((reached - range) / interval - kLeanShare));
      if (range > max_range) range = kNoMeasurement;
      reached = std::max(reached, range);
    }
  }
}

}  // namespace

void FilterRanges(const RangefinderConfig& sensor, RangeImage& image) {
  const auto max_range = static_cast<float>(sensor.max_range_m());
  for (float& range : image.ranges) {
    range = range >= 0 && range < 2 * max_range ? range : kNoMeasurement;
  }
  if (sensor.ambiguity_m() > 0) {
    DropPixels(IsLone, image);
    Unwrap(image, static_cast<float>(sensor.ambiguity_m()), max_range);
  }
  if (sensor.mixed_pixels()) DropPixels(IsMixed, image);
}

void LoadRangeImage(const RangefinderConfig& sensor, const Scan& scan, RangeImage& image) {
  image.rows = scan.elevations_rad_size();
  image.columns = scan.azimuths_rad_size();
  image.ranges.assign(scan.ranges_m().begin(), scan.ranges_m().end());
  FilterRanges(sensor, image);
}

}  // namespace screeway
