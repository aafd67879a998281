// The image filters of SMARTY (Stentz and Hebert, section 2.3.2).
#pragma once

#include <vector>

namespace screeway {

class RangefinderConfig;

inline constexpr float kNoEcho = 0;
inline constexpr float kNoMeasurement = -1;

// Ranges, column after column, each column from its lowest beam up.
struct RangeImage {
  int rows = 0;
  int columns = 0;
  bool full_circle = false;
  std::vector<float> ranges;

  // A column beyond the edge of a full circle is one on its other side.
  int Wrapped(int column) const {
    const bool inside = column >= 0 && column < columns;
    return inside || !full_circle ? column : (column % columns + columns) % columns;
  }

  // kNoMeasurement beyond the edges.
  float At(int column, int row) const {
    column = Wrapped(column);
    const bool inside = column >= 0 && column < columns && row >= 0 && row < rows;
    return inside ? ranges[column * rows + row] : kNoMeasurement;
  }
};

// Leaves only true ranges, kNoEcho where a ray met nothing that reflects, and kNoMeasurement.
RangeImage FilterRanges(RangeImage image, const RangefinderConfig& sensor);

}  // namespace screeway
