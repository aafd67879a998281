// From a Scan message to the verdicts of its cells, on one core.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "common/simulated_loop.h"
#include "perception/scan/scan_check.h"
#include "perception/terrain_classifier.h"
#include "tests/support/test_support.h"
#include "vehicle_io/bridge_node.h"
#include "vehicle_io/clouds/cloud.h"
#include "vehicle_io/sim/simulator.h"

namespace screeway {
namespace {

// The scans take turns, so that the processor cannot learn the branches of one.
void Classify(benchmark::State& state, const Config& config, const std::vector<Scan>& scans) {
  PoseHistory motion;
  motion.Add(Pose());
  Sweep sweep(config);
  TerrainClassifier classifier(config);
  const auto classify = [&](const Scan& scan) {
    benchmark::DoNotOptimize(CheckScan(scan));
    sweep.Load(scan, motion);
    return classifier.Classify(sweep, false).size();
  };
  // The first sweep gets the buffers that all the others use.
  const std::size_t cells = classify(scans[0]);
  std::size_t turn = 0;
  while (state.KeepRunning()) benchmark::DoNotOptimize(classify(scans[++turn % scans.size()]));
  state.counters["rays"] = scans[0].points_m_size() / 3.0 + scans[0].ranges_m_size();
  state.counters["cells"] = static_cast<double>(cells);
}

void KittiSweep(benchmark::State& state) {
  const std::filesystem::path folder = OutsideFile("clouds/semantickitti/00/velodyne");
  if (!exists(folder)) {
    return state.SkipWithError("skipped: no KITTI sweeps; SCREEWAY_DATA names their folder");
  }
  std::vector<Scan> scans(6);
  for (std::size_t frame = 0; frame < scans.size(); ++frame) {
    const Cloud cloud = ReadCloud(folder / fmt::format("{:06}.bin", frame));
    scans[frame].mutable_points_m()->Add(cloud.xyz.begin(), cloud.xyz.end());
  }
  Classify(state, Hmmwv({"rangefinder.z_m=1.73"}), scans);
}

// Range images from the start of the demo world.
void SimulatedScan(benchmark::State& state) {
  const Config config = Hmmwv({fmt::format("rangefinder.rows={}", state.range(0)),
                               fmt::format("rangefinder.columns={}", state.range(1))});
  SimulatedLoop loop;
  const BridgeNode bridge(loop, config, MakeSimulator(config, {"demo", 1, {}}));
  const auto scans = Collect(loop, topics::kScan);
  loop.RunFor(0.65);
  Classify(state, config, *scans);
}

BENCHMARK(KittiSweep)->Unit(benchmark::kMillisecond);
BENCHMARK(SimulatedScan)
    ->Unit(benchmark::kMillisecond)
    ->Args({64, 512})
    ->Args({32, 2048})
    ->Args({128, 2048});

}  // namespace
}  // namespace screeway
