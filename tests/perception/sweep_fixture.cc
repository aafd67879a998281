#include "tests/perception/sweep_fixture.h"

#include <fmt/core.h>

#include "common/simulated_loop.h"
#include "perception/scan/scan_check.h"
#include "tests/support/test_support.h"
#include "vehicle_io/bridge_node.h"
#include "vehicle_io/sim/simulator.h"

namespace screeway {

Config DenseHmmwv() { return Hmmwv({"rangefinder.columns=2048"}); }

Scan TakeScan(const Config& config, const std::string& things,
              const std::function<double(double)>& height) {
  const Scratch scratch;
  std::string raster = "ncols 400\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 0.25\n";
  for (int k = 0; k < 400; ++k) {
    raster += fmt::format("{:.3f} ", height ? height((k + 0.5) / 4 - 10) : 0);
  }
  scratch.Write("ground.asc", raster);
  const std::string world =
      scratch.Write("world.yaml", "terrain: ground.asc\nstart: {x: 10, y: 0}\n" + things);
  SimulatedLoop loop;
  const BridgeNode bridge(loop, config, MakeSimulator(config, {world, 1, {}}));
  const auto scans = Collect(loop, topics::kScan);
  while (scans->empty()) loop.RunFor(0.05);
  return scans->front();
}

Scan AsCloud(const Scan& image) {
  Scan cloud;
  cloud.set_time_s(image.time_s());
  auto ranges = image.ranges_m().begin();
  for (const float azimuth : image.azimuths_rad()) {
    for (const float elevation : image.elevations_rad()) {
      const float range = *ranges++;
      if (range <= 0) continue;
      cloud.add_points_m(range * std::cos(elevation) * std::cos(azimuth));
      cloud.add_points_m(range * std::cos(elevation) * std::sin(azimuth));
      cloud.add_points_m(range * std::sin(elevation));
    }
  }
  return cloud;
}

Sweep SweepOf(const Config& config, const Scan& scan) {
  EXPECT_EQ(CheckScan(scan), "");
  PoseHistory motion;
  motion.Add(Pose());
  Sweep sweep(config);
  sweep.Load(scan, motion, false);
  return sweep;
}

Findings::Findings(const Config& config, const Scan& scan) {
  TerrainMap map(config);
  map.Add(SweepOf(config, scan), {}, false);
  for (const Cell cell : map.TakeChanges()) cells.emplace_back(cell, map.TerrainAt(cell));
}

int Findings::Count(Terrain terrain, Vec2 place, double radius) const {
  return static_cast<int>(std::ranges::count_if(cells, [&](const auto& cell) {
    return cell.second == terrain && Distance(Lattice(0.4).Centre(cell.first), place) < radius;
  }));
}

int Findings::Hazards(Vec2 place, double radius) const {
  return Count(TERRAIN_OBSTACLE, place, radius) + Count(TERRAIN_HOLE, place, radius);
}

}  // namespace screeway
