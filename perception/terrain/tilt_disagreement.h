#pragma once

#include <array>

#include "common/geometry.h"

namespace screeway {

// Measures how far successive sweeps are tilted against each other, from the cells that they both
// measured. A lidar that is mounted askew or stamps its scans late makes that several times what a
// careful installation does, and only heights that differ by more can show a step.
class TiltDisagreement {
 public:
  // The new sweep puts the ground at `offset` from the sensor that much higher than the map does.
  void Add(Vec2 offset, float rise) {
    Octant& octant =
        octants_[4 * static_cast<int>(offset.x < 0) + 2 * static_cast<int>(offset.y < 0) +
                 static_cast<int>(std::abs(offset.x) < std::abs(offset.y))];
    octant.rise += rise;
    octant.range += static_cast<float>(Norm(offset));
    ++octant.cells;
  }

  // The roughness of the ground averages out over an octant, and a tilt does not.
  void EndSweep() {
    tilt_ *= kKeptPerSweep;
    for (const Octant& octant : octants_) {
      if (octant.cells >= kFewestCells)
        tilt_ = std::max(tilt_, std::abs(octant.rise) / octant.range);
    }
    octants_ = {};
  }

  // The worst recent disagreement, in radians.
  float tilt() const { return tilt_; }

 private:
  static constexpr float kKeptPerSweep = 0.95F;
  static constexpr int kFewestCells = 30;

  struct Octant {
    float rise = 0;
    float range = 0;
    int cells = 0;
  };

  std::array<Octant, 8> octants_;
  float tilt_ = 0;
};

}  // namespace screeway
