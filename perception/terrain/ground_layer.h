#pragma once

#include <optional>

#include "perception/terrain/ground_view.h"
#include "perception/terrain/tilt_disagreement.h"
#include "perception/terrain/window_grid.h"
#include "proto/cells.pb.h"

namespace screeway {

// The evidence for one of the tests of the ground. A plain failure counts at once, a narrow one
// when it recurs, and neither when it goes against many passes.
class Tally {
 public:
  static constexpr float kPlainShare = 1.35F;

  // `share` is the measurement over the test's limit, so above 1 the test is failed.
  void Add(float share) {
    const int weight = share > kPlainShare ? 2 : share > 1 ? 1 : -1;
    count_ = static_cast<std::int8_t>(std::clamp(count_ + weight, -2, 6));
  }
  void Suspect() { count_ = count_ == 0 ? std::int8_t{1} : count_; }
  bool clear() const { return count_ <= 0; }
  bool suspect() const { return count_ == 1; }
  bool failed() const { return count_ >= 2; }

 private:
  std::int8_t count_ = 0;
};

// Heights that were found this soon after each other share most of their error.
inline constexpr float kComparableSeconds = 2;
// A height that is older than this is compared with no other.
inline constexpr float kFreshSeconds = 20;

struct Ground {
  float z = 0;
  float range = INFINITY;  // The range from which z was found; z's error grows with it.
  float time_s = 0;        // Since the layer's first sweep.
  float slope = 0;
  // Among plants: the lowest upper bound that a sweep has put on the ground's height, and when.
  float bound_z = INFINITY;
  float bound_time_s = 0;
  // Above 0 the ground is taken to be there, and far below 0 to be missing.
  std::int8_t support = 0;
  std::uint8_t measurements = 0;  // 0 if it was only bridged between beams, or taken on trust.
  Tally steep;
  Tally ledge;
  Tally uneven;
  bool z_measured = false;  // z is that of an echo, and not of a bridge between two.

  Terrain terrain() const;
};

// The ground of the terrain map, added up over the sweeps. It knows nothing of what stands on it.
class GroundLayer {
 public:
  GroundLayer(const Config& config, int side);

  void Add(const Sweep& sweep, const GroundView& view);

  const Lattice& lattice() const { return lattice_; }
  const Ground& Get(Cell cell) const { return cells_.Get(cell); }
  Ground& At(Cell cell) { return cells_.At(cell); }
  // The height, if it was found near and lately enough to be compared with another sweep's.
  std::optional<float> NearHeight(Cell cell) const {
    const Ground& ground = Get(cell);
    const bool usable =
        ground.range < near_range_ && ground.support > 0 && ground.time_s > now_s_ - kFreshSeconds;
    return usable ? std::optional(ground.z) : std::nullopt;
  }
  float near_range() const { return near_range_; }
  // How far two recent heights may disagree on level ground, for the errors of the sensor's tilt.
  float TiltErrorBetween(const Ground& one, const Ground& other) const {
    return std::max(kTiltError * std::abs(one.range - other.range),
                    disagreement_.tilt() * std::max(one.range, other.range));
  }

  // Among plants the lowest echo may be well above the ground, and more so the farther away it is.
  // Note the plants of a sweep before adding it.
  void ForgetPlants() { ++sweep_; }
  void NotePlants(Cell cell, float height_error);
  float PlantErrorAt(Cell cell) const {
    const PlantBlock& block = plants_.Get(BlockOf(cell));
    return block.sweep == sweep_ ? block.height_error : 0;
  }
  // The ground is no higher than this; infinite away from plants. One sweep may follow the plants'
  // echoes up over a rock and take them for ground, which would hide the rock's height.
  float HighestGroundAt(Cell cell) const {
    const Ground& ground = Get(cell);
    return ground.bound_z + bound_rise_m_s_ * (now_s_ - ground.bound_time_s);
  }

  // A ray passed under where the ground should be. Ground that was measured outweighs that.
  void AddHollow(Cell cell);
  // Sets what is known of a cell from elsewhere than the sensor.
  void Assume(Cell cell, Terrain terrain);

 private:
  struct PlantBlock {
    std::uint32_t sweep = 0;
    float height_error = 0;
  };

  static Cell BlockOf(Cell cell) { return {cell.i >> 2, cell.j >> 2}; }
  static void AddSighting(const GroundView::Place& place, bool moving, Ground& ground);
  void BoundGround(const Sweep& sweep, const GroundView::Place& place, Cell cell);
  // Closing the gaps also lists the sunken cells in sunken_.
  void CloseSmallGaps(const CellBox& box);
  void JoinTrench(Cell piece);

  Lattice lattice_;
  float near_range_;
  WindowGrid<Ground> cells_;
  WindowGrid<PlantBlock> plants_;
  std::vector<Cell> sunken_;
  TiltDisagreement disagreement_;
  std::uint32_t sweep_ = 0;
  float ditch_depth_;
  float bound_rise_m_s_;
  std::optional<double> first_s_;
  float now_s_ = 0;  // Of the last sweep, since the first.
};

}  // namespace screeway
