#pragma once

#include <vector>

#include "common/grid/cell.h"

namespace screeway {

// The grassfire transform: a fire spreads from each source, and every cell remembers whose fire
// came from nearest.
class Grassfire {
 public:
  // Covers the cells of `box`, out to `reach` from the sources that lie in it.
  Grassfire(const Lattice& lattice, const CellBox& box, std::vector<Vec2> sources, double reach);

  // The source nearest to the cell's centre; null if none is within reach.
  const Vec2* Nearest(Cell cell) const {
    const int source = box_.Contains(cell) ? nearest_[box_.IndexOf(cell)] : kNone;
    return source == kNone ? nullptr : &sources_[source];
  }

 private:
  static constexpr int kNone = -1;

  CellBox box_;
  std::vector<Vec2> sources_;
  std::vector<int> nearest_;
};

}  // namespace screeway
