#pragma once

#include "common/grid/cell_patch.h"
#include "perception/terrain/ground_tests.h"
#include "perception/terrain/occupancy_layer.h"

namespace screeway {

// The terrain in a bounded window round the vehicle: a layer for the ground, and one for what
// stands on it. A cell's Terrain is read from the two, so clearing a solid never makes its ground
// seen. Out of sight, nothing changes.
class TerrainMap {
 public:
  explicit TerrainMap(const Config& config);

  // With `trust_ring`, the ground under the lowest beam is taken to be there.
  void Add(const Sweep& sweep, const Pose2& vehicle, bool trust_ring);
  // The ground under the body is free, whatever was thought.
  void AddVehicle(const Pose2& pose);
  // Takes the hazards of a whole patch from the planner, but for those that this map has itself
  // seen go. Takes the patch's free ground where this map knows nothing.
  void Remember(const CellPatch& patch);
  // Takes the ground that a crest hides to be there. See FindCrestPatches.
  void AssumeGroundBehindCrests();
  // What stood on the cell has moved on. The ground is again what it was before that came.
  void Vacate(Cell cell);

  const Lattice& lattice() const { return lattice_; }
  // One of Terrain's values, or kPlants.
  Terrain TerrainAt(Cell cell) const {
    return window_.Contains(cell) ? static_cast<Terrain>(readings_.Get(cell).terrain)
                                  : TERRAIN_UNSEEN;
  }
  // From 0 for no plants to 1 for the tallest with no ground seen.
  double HindranceAt(Cell cell) const { return occupancy_.Get(cell).hindrance; }
  bool IsBehindCrest(Cell cell) const { return readings_.Get(cell).behind_crest; }
  // Whether the lidar has ever pointed that way from near, even if something hid the cell.
  bool WasInView(Cell cell) const { return sees_all_round_ || readings_.Get(cell).was_in_view; }
  const OccupancyLayer& occupancy() const { return occupancy_; }
  // For how long the cell has been a hazard; 0 if it is none.
  double HazardAge(Cell cell) const {
    const Reading& reading = readings_.Get(cell);
    return IsHazard(static_cast<Terrain>(reading.terrain)) ? now_s_ - reading.hazard_since_s : 0;
  }
  // The last sweep's ground.
  const GroundView& view() const { return view_; }

  // The cells whose terrain may have changed since the last call, in order and each once.
  std::vector<Cell> TakeChanges();

 private:
  struct Reading {
    std::uint8_t terrain = TERRAIN_UNSEEN;
    bool was_hazard = false;
    bool behind_crest = false;
    bool was_in_view : 1 = false;
    bool had_ground : 1 = false;  // The cell had free ground when it last held no solid.
    float hazard_since_s = 0;
  };

  void MoveWindowTo(const CellBox& window);
  void NoteFieldOfView(const Sweep& sweep);
  void Read(Cell cell);

  Footprint body_;
  Lattice lattice_;
  double ground_range_;
  bool sees_all_round_;
  GroundView view_;
  int side_;
  CellBox window_;
  GroundLayer ground_;
  GroundTests tests_;
  OccupancyLayer occupancy_;
  WindowGrid<Reading> readings_;
  std::vector<Cell> judged_;
  std::vector<Cell> changes_;
  std::optional<double> first_s_;
  float now_s_ = 0;  // Since the first sweep.
};

}  // namespace screeway
