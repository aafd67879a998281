#include "perception/terrain/cell_batcher.h"

#include "common/grid/cell_patch.h"

namespace screeway {
namespace {

constexpr int kBatchesPerWindow = 4;
// More changes than this would not fit in a message, so a window goes instead.
constexpr std::size_t kMostChanges = 100'000;
constexpr int kLargestWindowRadius = 1200;

}  // namespace

CellBatcher::CellBatcher(const Config& config)
    : window_radius_(config.perception().range_m() + kBatchesPerWindow *
                                                         config.perception().batch_period_s() *
                                                         config.vehicle().max_speed_m_s()) {}

CellBatch CellBatcher::Next(double time_s, Vec2 vehicle, TerrainMap& map) {
  CellBatch batch;
  batch.set_number(++number_);
  batch.set_time_s(time_s);
  batch.set_cell_size_m(map.lattice().size());
  std::vector<Cell> changes = map.TakeChanges();
  const bool too_many = changes.size() > kMostChanges;
  if (too_many) changes.clear();
  for (const Cell cell : changes) {
    CellChange& change = *batch.add_changes();
    change.set_i(cell.i);
    change.set_j(cell.j);
    change.set_plants(map.TerrainAt(cell) == kPlants);
    change.set_terrain(change.plants() ? TERRAIN_FREE : map.TerrainAt(cell));
  }
  if (number_ % kBatchesPerWindow != 0 && !too_many) return batch;

  const CellBox box =
      CellBox::Around(map.lattice().CellAt(vehicle),
                      std::min(map.lattice().CellsIn(window_radius_), kLargestWindowRadius));
  *batch.mutable_window() = MakePatch(box, [&](Cell cell) { return map.TerrainAt(cell); });
  return batch;
}

}  // namespace screeway
