#pragma once

#include <array>
#include <cmath>
#include <compare>

#include "common/geometry.h"

namespace screeway {

struct Cell {
  int i = 0;
  int j = 0;

  friend auto operator<=>(const Cell&, const Cell&) = default;
};

inline Cell operator+(Cell a, Cell b) { return {a.i + b.i, a.j + b.j}; }
inline Cell operator-(Cell a, Cell b) { return {a.i - b.i, a.j - b.j}; }

inline constexpr std::array<Cell, 4> kSides{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};

// std::floor is a library call on baseline x86-64, and this runs for every lidar point.
inline int FloorToInt(double value) {
  const int truncated = static_cast<int>(value);
  return truncated - static_cast<int>(value < truncated);
}

// Square cells whose edges lie on multiples of their size.
class Lattice {
 public:
  explicit Lattice(double cell_size) : size_(cell_size), per_metre_(1 / cell_size) {}

  double size() const { return size_; }
  Cell CellAt(Vec2 point) const {
    return {FloorToInt(point.x * per_metre_), FloorToInt(point.y * per_metre_)};
  }
  Vec2 Centre(Cell cell) const { return {(cell.i + 0.5) * size_, (cell.j + 0.5) * size_}; }
  int CellsIn(double length) const { return static_cast<int>(std::ceil(length * per_metre_)); }

 private:
  double size_;
  double per_metre_;
};

// The cells from `low` to `high`, both included. Empty until something is added.
struct CellBox {
  Cell low{1 << 29, 1 << 29};
  Cell high{-(1 << 29), -(1 << 29)};

  static CellBox Around(Cell centre, int radius) { return CellBox{centre, centre}.Grown(radius); }

  bool empty() const { return high.i < low.i; }
  int width() const { return high.i - low.i + 1; }
  int height() const { return high.j - low.j + 1; }
  int area() const { return width() * height(); }
  bool Contains(Cell cell) const {
    return cell.i >= low.i && cell.i <= high.i && cell.j >= low.j && cell.j <= high.j;
  }
  // Cells are numbered row by row from the south-west corner.
  int IndexOf(Cell cell) const { return (cell.j - low.j) * width() + cell.i - low.i; }
  Cell CellOf(int index) const { return low + Cell{index % width(), index / width()}; }
  CellBox Grown(int by) const { return {low - Cell{by, by}, high + Cell{by, by}}; }
  void Add(Cell cell) {
    low = {std::min(low.i, cell.i), std::min(low.j, cell.j)};
    high = {std::max(high.i, cell.i), std::max(high.j, cell.j)};
  }
  template <class Visit>
  void ForEach(Visit visit) const {
    for (int j = low.j; j <= high.j; ++j) {
      for (int i = low.i; i <= high.i; ++i) visit(Cell{i, j});
    }
  }
};

inline CellBox Overlap(const CellBox& a, const CellBox& b) {
  const CellBox both{{std::max(a.low.i, b.low.i), std::max(a.low.j, b.low.j)},
                     {std::min(a.high.i, b.high.i), std::min(a.high.j, b.high.j)}};
  return both.width() > 0 && both.height() > 0 ? both : CellBox();
}

}  // namespace screeway
