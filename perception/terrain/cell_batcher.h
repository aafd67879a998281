#pragma once

#include "perception/terrain/terrain_map.h"

namespace screeway {

// Tells the planner what changed (Stentz and Hebert, section 2.3.5). Every few batches also carry
// the whole neighbourhood, which mends whatever a lost batch or a restart left out.
class CellBatcher {
 public:
  explicit CellBatcher(const Config& config);

  CellBatch Next(double time_s, Vec2 vehicle, TerrainMap& map);

 private:
  double window_radius_;
  std::uint64_t number_ = 0;
};

}  // namespace screeway
