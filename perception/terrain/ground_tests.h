#pragma once

#include "common/vehicle/vehicle_model.h"
#include "perception/terrain/ground_layer.h"

namespace screeway {

// The tests of the ground itself. SMARTY's three criteria (Stentz and Hebert, section 2.3.2) are
// the slope and the discontinuity, which are here, and the height above the ground, which is the
// occupancy layer's. One more test is for the belly of the body.
class GroundTests {
 public:
  explicit GroundTests(const Config& config);

  // Call it after the view has been added to the layer.
  void Run(const GroundView& view, const Frame& vehicle, GroundLayer& layer) const;

 private:
  void TestSlope(const GroundView& view, Cell cell, float error, Ground& ground) const;
  // A quick test that spares most cells TestLedge.
  bool IsPlainlyLevel(const GroundLayer& layer, Cell cell) const;
  // Whether the ground beside the cell is more than a step lower than the slopes on both sides
  // explain. Where a shadow lies between, the shadow is the hazard. With `look_up`, a
  // neighbour that is more than a step higher is tested too.
  void TestLedge(Cell cell, bool look_up, GroundLayer& layer) const;
  // The worst UnevennessAt with the body's middle on the cell, across a swale or a hump.
  double WorstUnevenness(const GroundLayer& layer, Cell cell) const;
  // How far the ground under the body is from its best plane; 0 if that cannot be told.
  double UnevennessAt(const GroundLayer& layer, const Frame& middle) const;

  TerrainRules rules_;
  Lattice lattice_;
  double max_unevenness_;
  Footprint body_;
  std::vector<Cell> half_spans_;  // From the middle of the body to its nose, in four directions.
};

}  // namespace screeway
