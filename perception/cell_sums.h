#pragma once

#include <span>
#include <vector>

#include "common/grid/cell.h"
#include "perception/scan/sweep.h"

namespace screeway {

// What the echoes of one sweep add up to in one cell.
struct Sums {
  Cell cell;
  Vec3 top = Vec3::Zero();  // The highest raised echo.
  float ground_z = 0;       // The sum over `ground` samples; their mean once all are in.
  std::uint16_t ground = 0;
  std::uint16_t points = 0;
  std::uint16_t raised = 0;
  std::uint16_t normals = 0;
  std::uint16_t steep = 0;
  std::uint16_t holes = 0;
  std::uint16_t doubts = 0;
  // Of the pixels that are off the ground, but low: those of each texture.
  std::uint16_t ragged = 0;
  std::uint16_t smooth = 0;
  // The second look: once `bounded`, what the cells around say of the ground's height here.
  float ground_nearby = 0;
  float highest_ground = 0;
  std::uint16_t suspects = 0;  // Rays that ended well above that.
  bool tall_suspect = false;
  bool bounded = false;
  bool firm_nearby = false;
  bool level = false;  // An echo lies at about that height.

  bool tall = false;  // A raised echo is higher than undergrowth.
  bool jump = false;
  bool firm = false;
  bool touched = false;
  bool trusted = false;

  void AddGround(float z, bool beyond_doubt) {
    ++ground;
    ground_z += z;
    firm |= beyond_doubt;
  }
  void AddRaised(const Vec3& point, bool above_undergrowth) {
    if (raised++ == 0 || point.z() > top.z()) top = point;
    tall |= above_undergrowth;
  }
};

// The sums of the cells in a window. Few of them are hit, so those are kept side by side, in the
// cache. A reference lasts until the next Reset.
class CellSums {
 public:
  CellSums(double cell_size, double radius)
      : lattice_(cell_size),
        cells_per_metre_(1 / cell_size),
        side_(2 * lattice_.CellsIn(radius) + 1),
        slots_(static_cast<std::size_t>(side_) * side_),
        sums_(2) {
    sums_.reserve(slots_.size() + 2);  // So that they never move.
  }
  CellSums(const CellSums&) = delete;
  CellSums& operator=(const CellSums&) = delete;

  const Lattice& lattice() const { return lattice_; }

  void Reset(Vec2 centre) {
    for (const Sums& sums : hit()) slots_[window_.IndexOf(sums.cell)] = 0;
    window_ = CellBox::Around(lattice_.CellAt(centre), side_ / 2);
    corner_ = {static_cast<double>(window_.low.i), static_cast<double>(window_.low.j)};
    sums_.assign(2, {});
  }

  // A scratch cell for a point outside the window.
  Sums& At(const Vec3& point) {
    // From the window's corner nothing is negative, so a cast rounds down.
    const double i = point.x() * cells_per_metre_ - corner_.x;
    const double j = point.y() * cells_per_metre_ - corner_.y;
    if (!(std::min(i, j) >= 0 && std::max(i, j) < side_)) return sums_[1];
    const Cell within{static_cast<int>(i), static_cast<int>(j)};
    std::uint32_t& slot = slots_[within.j * side_ + within.i];
    if (slot == 0) {
      slot = sums_.size();
      sums_.emplace_back().cell = window_.low + within;
    }
    return sums_[slot];
  }

  // All zero where nothing was added.
  const Sums& Get(Cell cell) const {
    return sums_[window_.Contains(cell) ? slots_[window_.IndexOf(cell)] : 0];
  }

  std::span<Sums> hit() { return std::span(sums_).subspan(2); }
  std::span<const Sums> hit() const { return std::span(sums_).subspan(2); }

 private:
  Lattice lattice_;
  double cells_per_metre_;
  int side_;
  CellBox window_;
  Vec2 corner_;                       // In cells.
  std::vector<std::uint32_t> slots_;  // Into sums_, for each cell of the window.
  std::vector<Sums> sums_;            // The first stays blank, and the second is the scratch cell.
};

}  // namespace screeway
