#pragma once

#include <map>
#include <set>
#include <vector>

#include "planner/map/cost_map.h"
#include "proto/cells.pb.h"
#include "proto/config.pb.h"

namespace screeway {

// The planner's map (Stentz and Hebert, section 2.2.2). Its cells count perception's finer
// obstacle cells, so that they can be cleared again, and carry the C-space and high-cost buffers.
class GlobalMap {
 public:
  // The source of a cell's terrain. Each overrules those before it.
  enum class Witness : std::uint8_t { kNone, kRaster, kEarlierRun, kSensor };

  struct FineCell {
    std::uint8_t terrain : 3 = TERRAIN_UNSEEN;  // A Terrain, or kPlants.
    Witness witness : 2 = Witness::kNone;
    bool blind_spot : 1 = false;
    bool fenced : 1 = false;
    bool beyond_corridor : 1 = false;  // On the edge of the room that a detour may use.
    bool mover : 1 = false;            // In the berth of a track.
    bool doubted : 1 = false;          // The obstacle may have gone; see Aging.
    bool was_doubted : 1 = false;

    bool occupied() const { return terrain == TERRAIN_OBSTACLE || terrain == TERRAIN_HOLE; }
    bool endangers() const { return mover || blind_spot || (occupied() && !doubted); }
    bool blocks() const { return fenced || beyond_corridor || endangers(); }
  };

  explicit GlobalMap(const Config& config);

  const Lattice& fine() const { return fine_; }
  const Lattice& coarse() const { return coarse_; }
  Cell CoarseCellOf(Cell fine_cell) const { return coarse_.CellAt(fine_.Centre(fine_cell)); }
  CostMap& costs() { return costs_; }
  const CostMap& costs() const { return costs_; }

  const FineCell& At(Cell fine_cell) const { return cells_.Get(fine_cell); }
  bool IsSeen(Cell fine_cell) const { return At(fine_cell).witness == Witness::kSensor; }
  // The centres of the fine cells that block, in those coarse cells.
  std::vector<Vec2> HazardsIn(const CellBox& box) const;
  std::vector<Vec2> AllHazards() const;
  // Whether no hazard lies on the line.
  bool InSight(Vec2 from, Vec2 to) const;
  // Calls `visit` with a box of fine cells for each place where something is known.
  template <class Visit>
  void ForEachTile(Visit visit) const {
    cells_.ForEachTile(visit);
  }

  // Where the terrain of fine cells has changed since it was saved.
  ChangedTiles& unsaved() { return unsaved_; }

  void SetTerrain(Cell fine_cell, Terrain terrain, Witness witness = Witness::kSensor);
  // Makes a cell unseen again, when perception no longer knows what is there.
  void ForgetTerrain(Cell fine_cell);
  // `change` gets the FineCell to alter.
  template <class Change>
  void Alter(Cell fine_cell, Change change) {
    FineCell& cell = cells_.At(fine_cell);
    const FineCell before = cell;
    change(cell);
    if (before.blocks() != cell.blocks() || before.doubted) NoteChange(fine_cell, before, cell);
  }

  // Unseen ground that the sensor has passed without seeing it is a hazard until it is seen.
  void MarkBlindSpot(Cell fine_cell);
  // Closes a coarse cell that a point can cross and the body cannot. The cell opens when a hazard
  // near it goes.
  void Close(Cell cell);
  bool HasBlindSpots() const;
  // Marks are the planner's own judgements: blind spots and closed cells.
  bool HasMarks() const { return !closed_.empty() || HasBlindSpots(); }
  void ForgetMarks();
  // Overrides planner.cspace_radius_m.
  void SetCspaceRadius(double radius);

  // Redraws the buffers round every hazard that came or went since the last call.
  void UpdateBuffers();

 private:
  void NoteChange(Cell fine_cell, FineCell before, FineCell after);
  double FactorAt(double distance) const;

  PlannerConfig config_;
  Lattice fine_;
  Lattice coarse_;
  TiledGrid<FineCell> cells_;
  TiledGrid<std::int32_t> counts_;
  CostMap costs_;
  ChangedTiles unsaved_;
  std::vector<Cell> blind_spots_;
  std::set<Cell> closed_;
  std::map<Cell, CellBox> touched_;  // The coarse cells whose buffers are out of date, by tile.
};

}  // namespace screeway
