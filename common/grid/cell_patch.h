#pragma once

#include <algorithm>

#include "common/grid/cell.h"
#include "proto/cells.pb.h"

namespace screeway {

// A GroundPatch's byte for a block of which too little was seen.
inline constexpr unsigned char kUnmeasured = 255;

// Free ground with plants on it. Messages carry it as TERRAIN_FREE and a flag, so that a program
// which knows only the four values of Terrain reads them rightly.
inline constexpr auto kPlants = static_cast<Terrain>(Terrain_MAX + 1);

inline bool IsDrivable(Terrain terrain) { return terrain == TERRAIN_FREE || terrain == kPlants; }
inline bool IsHazard(Terrain terrain) {
  return terrain == TERRAIN_OBSTACLE || terrain == TERRAIN_HOLE;
}

inline Terrain TerrainOf(const CellChange& change) {
  if (!Terrain_IsValid(change.terrain())) return TERRAIN_UNSEEN;
  return change.terrain() == TERRAIN_FREE && change.plants() ? kPlants : change.terrain();
}

// The terrain of the cell with that index. The patch has passed IsWhole.
inline Terrain TerrainOf(const CellPatch& patch, std::size_t index) {
  const auto terrain = static_cast<Terrain>(patch.terrain()[index]);
  const bool plants = !patch.plants().empty() && patch.plants()[index] != 0;
  return terrain == TERRAIN_FREE && plants ? kPlants : terrain;
}

// Turns each kPlants in `terrain` into TERRAIN_FREE, and gives the flags that go with it.
inline std::string SplitOffPlants(std::string& terrain) {
  std::string plants;
  for (std::size_t k = terrain.find(kPlants); k < terrain.size(); ++k) {
    if (terrain[k] != kPlants) continue;
    plants.resize(terrain.size());
    plants[k] = 1;
    terrain[k] = TERRAIN_FREE;
  }
  return plants;
}

template <class TerrainAt>
CellPatch MakePatch(const CellBox& box, TerrainAt terrain_at) {
  CellPatch patch;
  patch.set_first_i(box.low.i);
  patch.set_first_j(box.low.j);
  patch.set_width(box.width());
  std::string& bytes = *patch.mutable_terrain();
  bytes.reserve(box.area());
  box.ForEach([&](Cell cell) { bytes.push_back(static_cast<char>(terrain_at(cell))); });
  patch.set_plants(SplitOffPlants(bytes));
  return patch;
}

inline bool IsWhole(const CellPatch& patch) {
  return patch.width() > 0 && patch.terrain().size() % patch.width() == 0 &&
         (patch.plants().empty() || patch.plants().size() == patch.terrain().size()) &&
         std::ranges::all_of(patch.terrain(),
                             [](unsigned char byte) { return byte <= Terrain_MAX; });
}

inline CellBox BoxOf(const CellPatch& patch) {
  const Cell low{patch.first_i(), patch.first_j()};
  const int width = static_cast<int>(patch.width());
  return {low, low + Cell{width - 1, static_cast<int>(patch.terrain().size()) / width - 1}};
}

// Calls `visit` with each cell of a whole patch that is not unseen, and its terrain.
template <class Visit>
void ForEachSeenCell(const CellPatch& patch, Visit visit) {
  std::size_t index = 0;
  BoxOf(patch).ForEach([&](Cell cell) {
    const Terrain terrain = TerrainOf(patch, index++);
    if (terrain != TERRAIN_UNSEEN) visit(cell, terrain);
  });
}

}  // namespace screeway
