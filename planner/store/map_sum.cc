#include "planner/store/map_sum.h"

namespace screeway {

void MapSum::Add(SavedMap changes) {
  for (CellPatch& patch : *changes.mutable_patches())
    patches_[{patch.first_j(), patch.first_i()}].Swap(&patch);
  for (CostRaster& raster : *changes.mutable_ground())
    ground_[{raster.corner().y_m(), raster.corner().x_m()}].Swap(&raster);
  for (CostRaster& raster : *changes.mutable_priors()) rest_.add_priors()->Swap(&raster);
  rest_.set_cell_size_m(changes.cell_size_m());
  rest_.mutable_setbacks()->Swap(changes.mutable_setbacks());
  if (changes.has_origin()) *rest_.mutable_origin() = changes.origin();
  if (changes.has_mission()) *rest_.mutable_mission() = changes.mission();
  if (changes.has_plan()) {
    if (changes.plan().tasks().empty())
      changes.mutable_plan()->mutable_tasks()->Swap(rest_.mutable_plan()->mutable_tasks());
    rest_.mutable_plan()->Swap(changes.mutable_plan());
  }
  if (changes.trail().begins()) rest_.clear_trail();
  if (changes.has_trail()) rest_.mutable_trail()->MergeFrom(changes.trail());
}

SavedMap MapSum::Whole() const {
  SavedMap whole = rest_;
  for (const auto& [corner, patch] : patches_) *whole.add_patches() = patch;
  for (const auto& [corner, raster] : ground_) *whole.add_ground() = raster;
  return whole;
}

void ForgetMission(SavedMap& map) {
  map.clear_mission();
  map.clear_plan();
  map.clear_trail();
}

}  // namespace screeway
