#pragma once

#include <map>
#include <utility>

#include "proto/map.pb.h"

namespace screeway {

// Adds up saved maps, of which each holds what changed since the one before.
class MapSum {
 public:
  void Add(SavedMap changes);
  // The patches and rasters are in the order of their corners, however they were added.
  SavedMap Whole() const;

 private:
  SavedMap rest_;
  std::map<std::pair<int, int>, CellPatch> patches_;
  std::map<std::pair<double, double>, CostRaster> ground_;
};

// Leaves only what is known of the ground.
void ForgetMission(SavedMap& map);

}  // namespace screeway
