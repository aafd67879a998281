#pragma once

#include <fmt/core.h>

#include "common/grid/cell_patch.h"
#include "common/simulated_loop.h"
#include "perception/perception_node.h"
#include "tests/support/test_support.h"
#include "vehicle_io/bridge_node.h"
#include "vehicle_io/sim/simulator.h"

namespace screeway {

// Runs perception on the simulator's scans.
// The vehicle starts at 10,30 and faces east. The terrain varies only with x.
class Lookout {
 public:
  explicit Lookout(const std::string& things, const std::function<double(double)>& height = nullptr,
                   const std::vector<std::string>& faults = {}, const Config& config = Hmmwv()) {
    std::string raster = "ncols 400\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 0.25\n";
    for (int k = 0; k < 400; ++k)
      raster += fmt::format("{:.3f} ", height ? height((k + 0.5) / 4) : 0);
    scratch_.Write("ground.asc", raster);
    const std::string world =
        scratch_.Write("world.yaml", "terrain: ground.asc\nstart: {x: 10, y: 30}\n" + things);
    bridge_ =
        std::make_unique<BridgeNode>(loop_, config, MakeSimulator(config, {world, 1, faults}));
    perception_ = std::make_unique<PerceptionNode>(loop_, config);
    loop_.Subscribe(topics::kCells, [this](const CellBatch& batch) {
      lattice_ = Lattice(batch.cell_size_m());
      for (const CellChange& change : batch.changes())
        cells_[{change.i(), change.j()}] = TerrainOf(change);
    });
    loop_.Every(0.1, [this] {
      SetPoint set_point;
      set_point.set_speed_m_s(speed_);
      set_point.set_expiry_s(loop_.Now() + 0.2);
      loop_.Publish(topics::kSetPoint, set_point);
    });
  }

  Lookout& Run(double seconds, double speed = 0) {
    speed_ = speed;
    loop_.RunFor(seconds);
    return *this;
  }

  // Counts the cells of `terrain` within `radius` of x,y. The default y is the vehicle's.
  std::ptrdiff_t Count(Terrain terrain, double x, double radius, double y = 30) const {
    return std::ranges::count_if(cells_, [&](const auto& cell) {
      return cell.second == terrain && Distance(lattice_.Centre(cell.first), {x, y}) < radius;
    });
  }
  std::ptrdiff_t Hazards(double x = 0, double radius = 200) const {
    return Count(TERRAIN_OBSTACLE, x, radius) + Count(TERRAIN_HOLE, x, radius);
  }
  SimulatedLoop& loop() { return loop_; }

 private:
  Scratch scratch_;
  SimulatedLoop loop_;
  std::unique_ptr<BridgeNode> bridge_;
  std::unique_ptr<PerceptionNode> perception_;
  std::map<Cell, Terrain> cells_;
  Lattice lattice_{1};
  double speed_ = 0;
};

}  // namespace screeway
