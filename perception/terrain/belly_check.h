#pragma once

#include <optional>
#include <vector>

#include "perception/near_heights.h"
#include "perception/terrain/terrain_map.h"

namespace screeway {

// Finds swales and humps whose slopes are all drivable, but on which the body would ground.
// One sweep seldom sees both rims and the bottom of a swale, so it needs the heights of several.
class BellyCheck {
 public:
  // Keeps a reference to the heights.
  BellyCheck(const Config& config, const NearHeights& heights);

  // Adds a verdict for each cell that the middle of the body must not stand on.
  void AddTo(std::vector<Verdict>& verdicts, const TerrainMap& map, const Frame& vehicle) const;

 private:
  // The direction in which the ground bends most over the body's length, if that is enough to
  // matter.
  std::optional<double> BendAt(Cell cell) const;
  // How far the ground under the body is from its best plane; 0 if that cannot be told.
  double UnevennessAt(const Frame& middle, const TerrainMap& map) const;

  const NearHeights& heights_;
  Lattice lattice_;
  double limit_;
  Footprint body_;
  double length_;
  std::vector<Cell> half_spans_;
};

}  // namespace screeway
