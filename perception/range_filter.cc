#include "perception/range_filter.h"

#include <algorithm>
#include <cmath>

#include "proto/config.pb.h"

namespace screeway {
namespace {

// Two ranges are of one surface if they differ by no more than this, plus a share of the range.
constexpr float kAgreement = 0.08F;
constexpr float kSidewaysShare = 0.015F;
constexpr float kUpwardShare = 0.005F;
constexpr float kEdgeShare = 0.04F;
// How far a surface may lean toward the sensor before its range is taken to have wrapped.
constexpr float kLeanShare = 0.05F;

bool Agree(float range, float other, float share) {
  return other > 0 && std::abs(range - other) < kAgreement + share * range;
}

// Ground at a grazing angle is far from both of its neighbours, but halfway between them.
bool Halfway(float range, float before, float after) {
  return before > 0 && after > 0 &&
         Agree(range, 2 * before * after / (before + after), kUpwardShare);
}

// A lone echo is rain, dust or noise, and a lone silence is a lost echo.
bool IsSpeckle(const RangeImage& image, int column, int row) {
  const float range = image.At(column, row);
  const float left = image.At(column + 1, row);
  const float right = image.At(column - 1, row);
  if (Agree(range, left, kSidewaysShare) || Agree(range, right, kSidewaysShare)) return false;
  const float above = image.At(column, row + 1);
  const float below = image.At(column, row - 1);
  if (range == kNoEcho)
    return std::ranges::count(std::array{left, right, above, below}, kNoEcho) < 2;
  return !Agree(range, above, kUpwardShare) && !Agree(range, below, kUpwardShare) &&
         !Halfway(range, left, right) && !Halfway(range, above, below);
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

template <class Test>
RangeImage Without(const RangeImage& image, Test test) {
  RangeImage kept = image;
  for (int column = 0; column < image.columns; ++column) {
    for (int row = 0; row < image.rows; ++row) {
      if (test(image, column, row)) kept.ranges[column * image.rows + row] = kNoMeasurement;
    }
  }
  return kept;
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

RangeImage FilterRanges(RangeImage image, const RangefinderConfig& sensor) {
  const auto max_range = static_cast<float>(sensor.max_range_m());
  for (float& range : image.ranges) {
    if (!(range >= 0 && range < 2 * max_range)) range = kNoMeasurement;
  }
  image = Without(image, [](const auto&... pixel) { return IsSpeckle(pixel...); });
  if (sensor.ambiguity_m() > 0) Unwrap(image, static_cast<float>(sensor.ambiguity_m()), max_range);
  if (sensor.mixed_pixels()) image = Without(image, IsMixed);
  return image;
}

}  // namespace screeway
