#include "console/dashboard/cell_history.h"

#include "common/grid/cell_patch.h"
#include "planner/map/map_view.h"

namespace screeway {

void CellHistory::Set(double time_s, Cell cell, Terrain terrain) {
  if (times_s_.empty() || times_s_.back() < time_s) times_s_.push_back(time_s);
  const Cell key{cell.i >> kTileShift, cell.j >> kTileShift};
  if (last_tile_ == nullptr || last_tile_->first != key)
    last_tile_ = &*tiles_.try_emplace(key).first;
  Tile& tile = last_tile_->second;
  const auto index = static_cast<std::uint16_t>((cell.j & (kTileSide - 1)) * kTileSide +
                                                (cell.i & (kTileSide - 1)));
  if (tile.latest[index] == terrain) return;
  tile.latest[index] = terrain;
  tile.changes.push_back(
      {static_cast<std::uint32_t>(times_s_.size() - 1), index, tile.latest[index]});
}

void CellHistory::Add(double time_s, const CellBatch& batch) {
  if (batch.cell_size_m() != lattice_.size()) return;
  for (const CellChange& change : batch.changes())
    Set(time_s, {change.i(), change.j()}, TerrainOf(change));
  if (IsWhole(batch.window()))
    ForEachSeenCell(batch.window(),
                    [&](Cell cell, Terrain terrain) { Set(time_s, cell, terrain); });
}

Raster CellHistory::Draw(double time_s, const CellBox& cells) const {
  const auto moments =
      static_cast<std::uint32_t>(std::ranges::upper_bound(times_s_, time_s) - times_s_.begin());
  std::vector<std::pair<CellBox, const Tile*>> shown;
  CellBox box;
  for (const auto& [key, tile] : tiles_) {
    const Cell low{key.i * kTileSide, key.j * kTileSide};
    const CellBox whole{low, low + Cell{kTileSide - 1, kTileSide - 1}};
    const CellBox part = Overlap(whole, cells);
    if (part.empty() || tile.changes.empty() || tile.changes.front().moment >= moments) continue;
    shown.emplace_back(whole, &tile);
    box.Add(part.low);
    box.Add(part.high);
  }
  ViewPixels pixels(box, lattice_);
  for (const auto& [whole, tile] : shown) {
    Terrains then = tile->latest;
    if (tile->changes.back().moment >= moments) {
      then.fill(TERRAIN_UNSEEN);
      for (auto change = tile->changes.begin(); change->moment < moments; ++change)
        then[change->cell] = change->terrain;
    }
    pixels.Add(Overlap(whole, cells), [&, &whole = whole](Cell cell) {
      return RankOf(static_cast<Terrain>(then[whole.IndexOf(cell)]));
    });
  }
  return TerrainOfRanks(pixels.Finish());
}

}  // namespace screeway
