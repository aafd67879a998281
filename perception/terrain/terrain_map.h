#pragma once

#include <vector>

#include "common/grid/tiled_grid.h"
#include "perception/terrain_classifier.h"
#include "proto/cells.pb.h"

namespace screeway {

// The verdicts of all sweeps, added up in world cells. A hazard is confirmed by enough evidence,
// and stays until rays pass through it or it proves to be ground. Out of sight, nothing changes.
class TerrainMap {
 public:
  explicit TerrainMap(const Config& config);

  void Add(const std::vector<Verdict>& verdicts, const Sweep& sweep);
  // The ground under the body is free, whatever was thought.
  void AddVehicle(const Pose2& pose);

  // Fills in cells that have not been seen. Such a hazard stays until ground is seen in its place.
  void Remember(Cell cell, Terrain terrain);

  const Lattice& lattice() const { return lattice_; }
  Terrain TerrainAt(Cell cell) const { return static_cast<Terrain>(cells_.Get(cell).terrain); }
  // Confirmed, or seen so plainly in the last sweep that the wheels should not wait.
  bool IsHazard(Cell cell) const;
  Finding HazardAt(Cell cell) const { return cells_.Get(cell).hazard; }

  // The cells whose terrain may have changed since the last call, in order and each once.
  std::vector<Cell> TakeChanges();

 private:
  struct State {
    float z = 0;  // Of the hazard's point.
    // That point's place within the cell, in 256ths.
    std::uint8_t x = 0;
    std::uint8_t y = 0;
    std::uint8_t evidence = 0;
    Finding hazard : 3 = Finding::kNothing;
    std::uint8_t terrain : 2 = TERRAIN_UNSEEN;
    bool hit : 1 = false;  // By the sweep being added.
    bool watched : 1 = false;

    bool confirmed() const { return terrain == TERRAIN_OBSTACLE || terrain == TERRAIN_HOLE; }
  };

  void AddHazard(const Verdict& verdict, double distance, State& state);
  void AddGround(const Verdict& verdict, State& state);
  void Weaken(Cell cell, int by, State& state);
  void Set(Cell cell, Terrain terrain, State& state);

  PerceptionConfig config_;
  double roof_;
  Footprint body_;
  Lattice lattice_;
  TiledGrid<State> cells_;
  std::vector<Cell> watched_;  // Those with evidence of a hazard.
  std::vector<Cell> changes_;
};

}  // namespace screeway
