#include "planner/global_map.h"

#include <utility>

#include "common/cell_patch.h"
#include "planner/grassfire.h"

namespace screeway {
namespace {

constexpr std::uint8_t kBlindSpot = Terrain_MAX + 1;

bool Blocks(std::uint8_t value) { return value != TERRAIN_UNSEEN && value != TERRAIN_FREE; }

}  // namespace

GlobalMap::GlobalMap(const Config& config)
    : config_(config.planner()),
      fine_(config.perception().cell_size_m()),
      coarse_(config_.cell_size_m()) {}

void GlobalMap::SetTerrain(Cell fine_cell, Terrain terrain) {
  if (terrain == TERRAIN_FREE && IsHazard(fine_cell)) {
    std::erase_if(closed_, [&](Cell cell) {
      const bool near =
          Distance(coarse_.Centre(cell), fine_.Centre(fine_cell)) < config_.buffer_radius_m();
      if (near) Touch(cell);
      return near;
    });
  }
  if (terrain != TERRAIN_UNSEEN) Set(fine_cell, terrain);
}

Terrain GlobalMap::TerrainAt(Cell fine_cell) const {
  const std::uint8_t value = terrain_.Get(fine_cell);
  return value == kBlindSpot ? TERRAIN_UNSEEN : static_cast<Terrain>(value);
}

bool GlobalMap::IsHazard(Cell fine_cell) const { return Blocks(terrain_.Get(fine_cell)); }

std::vector<Vec2> GlobalMap::HazardsIn(const CellBox& box) const {
  std::vector<Vec2> hazards;
  const Vec2 half{coarse_.size() / 2, coarse_.size() / 2};
  box.ForEach([&](Cell cell) {
    if (counts_.Get(cell) == 0) return;
    const Vec2 centre = coarse_.Centre(cell);
    CellBox{fine_.CellAt(centre - half), fine_.CellAt(centre + half)}.ForEach([&](Cell inner) {
      if (IsHazard(inner) && coarse_.CellAt(fine_.Centre(inner)) == cell) {
        hazards.push_back(fine_.Centre(inner));
      }
    });
  });
  return hazards;
}

void GlobalMap::MarkBlindSpot(Cell fine_cell) {
  if (terrain_.Get(fine_cell) != TERRAIN_UNSEEN) return;
  Set(fine_cell, kBlindSpot);
  blind_spots_.push_back(fine_cell);
}

void GlobalMap::Close(Cell cell) {
  closed_.insert(cell);
  Touch(cell);
}

bool GlobalMap::ForgetMarks() {
  bool any = !closed_.empty();
  for (const Cell cell : std::exchange(blind_spots_, {})) {
    any |= terrain_.Get(cell) == kBlindSpot;
    Set(cell, TerrainAt(cell));
  }
  for (const Cell cell : std::exchange(closed_, {})) Touch(cell);
  return any;
}

std::vector<GlobalMap::CostChange> GlobalMap::UpdateBuffers() {
  const int radius = coarse_.CellsIn(config_.buffer_radius_m()) + 1;
  std::vector<CostChange> changes;
  for (const auto& [tile, touched] : std::exchange(touched_, {})) {
    const CellBox reach = touched.Grown(2 * radius);
    const Grassfire fire(coarse_, reach, HazardsIn(reach), config_.buffer_radius_m());
    touched.Grown(radius).ForEach([&](Cell cell) {
      const Vec2* hazard = fire.Nearest(cell);
      const double factor =
          hazard != nullptr ? FactorAt(Distance(*hazard, coarse_.Centre(cell))) : 1;
      changes.push_back({cell, closed_.contains(cell) ? FactorAt(0) : factor});
    });
  }
  return changes;
}

SavedMap GlobalMap::Save() const {
  SavedMap saved;
  saved.set_cell_size_m(fine_.size());
  terrain_.ForEachTile([&](const CellBox& tile) {
    *saved.add_patches() = MakePatch(tile, [this](Cell cell) { return TerrainAt(cell); });
  });
  return saved;
}

void GlobalMap::Restore(const SavedMap& saved) {
  for (const CellPatch& patch : saved.patches()) {
    ForEachSeenCell(patch, [this](Cell cell, Terrain terrain) { SetTerrain(cell, terrain); });
  }
}

void GlobalMap::Set(Cell fine_cell, std::uint8_t value) {
  const bool blocked = Blocks(std::exchange(terrain_.At(fine_cell), value));
  if (blocked == Blocks(value)) return;
  const Cell cell = coarse_.CellAt(fine_.Centre(fine_cell));
  counts_.At(cell) += blocked ? -1 : 1;
  Touch(cell);
}

void GlobalMap::Touch(Cell cell) { touched_[decltype(counts_)::TileOf(cell)].Add(cell); }

double GlobalMap::FactorAt(double distance) const {
  if (distance <= config_.cspace_radius_m()) return kInfinity;
  if (!config_.buffer_fades()) return config_.buffer_cost();
  const double nearness = (config_.buffer_radius_m() - distance) /
                          (config_.buffer_radius_m() - config_.cspace_radius_m());
  return 1 + (config_.buffer_cost() - 1) * nearness * nearness;
}

}  // namespace screeway
