// The image filters of SMARTY (Stentz and Hebert, section 2.3.2), for a sensor whose ranges wrap
// round or mix at edges.
#pragma once

#include <Eigen/Core>
#include <vector>

namespace screeway {

class RangefinderConfig;
class Scan;

inline constexpr float kNoEcho = 0;
inline constexpr float kNoMeasurement = -1;

// Ranges, column after column, each column from its lowest beam up.
struct RangeImage {
  int rows = 0;
  int columns = 0;
  std::vector<float> ranges;

  // kNoMeasurement beyond the edges.
  float At(int column, int row) const {
    const bool inside = column >= 0 && column < columns && row >= 0 && row < rows;
    return inside ? ranges[column * rows + row] : kNoMeasurement;
  }
};

// The cosine and the sine of each of a scan's elevations or azimuths.
template <class Angles>
std::vector<Eigen::Vector2f> DirectionsOf(const Angles& angles) {
  std::vector<Eigen::Vector2f> directions;
  for (const float angle : angles) directions.emplace_back(std::cos(angle), std::sin(angle));
  return directions;
}

// Leaves only true ranges, kNoEcho where a ray met nothing that reflects, and kNoMeasurement.
void FilterRanges(const RangefinderConfig& sensor, RangeImage& image);

// Fills the image with the filtered ranges of a scan that has passed CheckScan.
void LoadRangeImage(const RangefinderConfig& sensor, const Scan& scan, RangeImage& image);

}  // namespace screeway
