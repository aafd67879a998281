#pragma once

#include <bit>
#include <vector>

#include "common/grid/cell.h"

namespace screeway {

// A square of cells that wraps round as the vehicle moves, so that its memory is bounded. A cell is
// forgotten when one that is a whole side away from it is written.
template <class T>
class WindowGrid {
 public:
  explicit WindowGrid(int least_side)
      : mask_(static_cast<int>(std::bit_ceil<unsigned>(least_side)) - 1),
        slots_(static_cast<std::size_t>(mask_ + 1) * (mask_ + 1)) {}

  // A default T where nothing is known.
  const T& Get(Cell cell) const {
    const Slot& slot = slots_[IndexOf(cell)];
    return slot.cell == cell ? slot.value : blank_;
  }

  T& At(Cell cell) {
    Slot& slot = slots_[IndexOf(cell)];
    if (slot.cell != cell) slot = {cell, blank_};
    return slot.value;
  }

 private:
  struct Slot {
    Cell cell;
    T value{};
  };

  int IndexOf(Cell cell) const { return (cell.j & mask_) * (mask_ + 1) + (cell.i & mask_); }

  int mask_;
  std::vector<Slot> slots_;
  T blank_{};
};

}  // namespace screeway
