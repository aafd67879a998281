#pragma once

#include <algorithm>

#include "common/grid/cell.h"
#include "proto/cells.pb.h"

namespace screeway {

// A GroundPatch's byte for a block of which too little was seen.
inline constexpr unsigned char kUnmeasured = 255;

template <class TerrainOf>
CellPatch MakePatch(const CellBox& box, TerrainOf terrain_of) {
  CellPatch patch;
  patch.set_first_i(box.low.i);
  patch.set_first_j(box.low.j);
  patch.set_width(box.width());
  std::string& bytes = *patch.mutable_terrain();
  bytes.reserve(box.area());
  box.ForEach([&](Cell cell) { bytes.push_back(static_cast<char>(terrain_of(cell))); });
  return patch;
}

inline bool IsWhole(const CellPatch& patch) {
  return patch.width() > 0 && patch.terrain().size() % patch.width() == 0 &&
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
  auto byte = patch.terrain().begin();
  BoxOf(patch).ForEach([&](Cell cell) {
    const auto terrain = static_cast<Terrain>(*byte++);
    if (terrain != TERRAIN_UNSEEN) visit(cell, terrain);
  });
}

}  // namespace screeway
