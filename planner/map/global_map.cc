#include "planner/map/global_map.h"

#include <utility>

#include "planner/map/grassfire.h"

namespace screeway {

GlobalMap::GlobalMap(const Config& config)
    : config_(config.planner()),
      fine_(config.perception().cell_size_m()),
      coarse_(config_.cell_size_m()) {}

std::vector<Vec2> GlobalMap::HazardsIn(const CellBox& box) const {
  std::vector<Vec2> hazards;
  const Vec2 half{coarse_.size() / 2, coarse_.size() / 2};
  box.ForEach([&](Cell cell) {
    if (counts_.Get(cell) == 0) return;
    const Vec2 centre = coarse_.Centre(cell);
    CellBox{fine_.CellAt(centre - half), fine_.CellAt(centre + half)}.ForEach([&](Cell inner) {
      if (At(inner).blocks() && CoarseCellOf(inner) == cell) {
        hazards.push_back(fine_.Centre(inner));
      }
    });
  });
  return hazards;
}

std::vector<Vec2> GlobalMap::AllHazards() const {
  std::vector<Vec2> hazards;
  counts_.ForEachTile(
      [&](const CellBox& tile) { std::ranges::copy(HazardsIn(tile), back_inserter(hazards)); });
  return hazards;
}

bool GlobalMap::InSight(Vec2 from, Vec2 to) const {
  const int steps = 2 * fine_.CellsIn(Distance(from, to)) + 1;
  for (int step = 0; step <= steps; ++step) {
    const Vec2 between = from + (static_cast<double>(step) / steps) * (to - from);
    if (At(fine_.CellAt(between)).blocks()) return false;
  }
  return true;
}

void GlobalMap::SetTerrain(Cell fine_cell, Terrain terrain, Witness witness) {
  if (terrain == TERRAIN_UNSEEN || witness < At(fine_cell).witness) return;
  if (witness > Witness::kRaster) unsaved_.Note(fine_cell);
  Alter(fine_cell, [&](FineCell& cell) {
    // Perception repeats what it saw long ago, which is no reason to believe it more.
    if (terrain != cell.terrain || witness != cell.witness) cell.doubted = false;
    if (witness == Witness::kSensor) cell.blind_spot = false;
    cell.terrain = terrain;
    cell.witness = witness;
  });
}

void GlobalMap::ForgetTerrain(Cell fine_cell) {
  if (!IsSeen(fine_cell)) return;
  unsaved_.Note(fine_cell);
  Alter(fine_cell, [](FineCell& cell) {
    cell.terrain = TERRAIN_UNSEEN;
    cell.witness = Witness::kNone;
    cell.doubted = false;
  });
}

void GlobalMap::MarkBlindSpot(Cell fine_cell) {
  if (IsSeen(fine_cell) || At(fine_cell).blind_spot) return;
  Alter(fine_cell, [](FineCell& cell) { cell.blind_spot = true; });
  blind_spots_.push_back(fine_cell);
}

void GlobalMap::Close(Cell cell) {
  closed_.insert(cell);
  costs_.Set(Layer::kClosed, cell, kBlockedCost);
}

bool GlobalMap::HasBlindSpots() const {
  return std::ranges::any_of(blind_spots_, [this](Cell cell) { return At(cell).blind_spot; });
}

void GlobalMap::ForgetMarks() {
  for (const Cell fine_cell : std::exchange(blind_spots_, {})) {
    Alter(fine_cell, [](FineCell& cell) { cell.blind_spot = false; });
  }
  for (const Cell cell : std::exchange(closed_, {})) costs_.Clear(Layer::kClosed, cell);
}

void GlobalMap::SetCspaceRadius(double radius) {
  if (radius == config_.cspace_radius_m()) return;
  config_.set_cspace_radius_m(radius);
  for (const Vec2 hazard : AllHazards()) {
    const Cell cell = coarse_.CellAt(hazard);
    touched_[decltype(counts_)::TileOf(cell)].Add(cell);
  }
}

void GlobalMap::UpdateBuffers() {
  const int radius = coarse_.CellsIn(config_.buffer_radius_m()) + 1;
  for (const auto& [tile, touched] : std::exchange(touched_, {})) {
    const CellBox reach = touched.Grown(2 * radius);
    const Grassfire fire(coarse_, reach, HazardsIn(reach), config_.buffer_radius_m());
    touched.Grown(radius).ForEach([&](Cell cell) {
      const Vec2* hazard = fire.Nearest(cell);
      if (hazard == nullptr) return costs_.Clear(Layer::kBuffer, cell);
      costs_.Set(Layer::kBuffer, cell, CostByte(FactorAt(Distance(*hazard, coarse_.Centre(cell)))));
    });
  }
}

void GlobalMap::NoteChange(Cell fine_cell, FineCell before, FineCell after) {
  const Cell cell = CoarseCellOf(fine_cell);
  if (before.doubted && !after.doubted) costs_.Clear(Layer::kDoubt, cell);
  if (before.blocks() == after.blocks()) return;
  counts_.At(cell) += after.blocks() ? 1 : -1;
  touched_[decltype(counts_)::TileOf(cell)].Add(cell);
  if (after.blocks()) return;
  std::erase_if(closed_, [&](Cell closed) {
    const bool near =
        Distance(coarse_.Centre(closed), fine_.Centre(fine_cell)) < config_.buffer_radius_m();
    if (near) costs_.Clear(Layer::kClosed, closed);
    return near;
  });
}

double GlobalMap::FactorAt(double distance) const {
  if (distance <= config_.cspace_radius_m()) return kInfinity;
  if (!config_.buffer_fades()) return config_.buffer_cost();
  const double nearness = (config_.buffer_radius_m() - distance) /
                          (config_.buffer_radius_m() - config_.cspace_radius_m());
  return 1 + (config_.buffer_cost() - 1) * nearness * nearness;
}

}  // namespace screeway
