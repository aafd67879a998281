// Times perception on one core, from a Scan to the terrain map, the tracks and the votes.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "common/simulated_loop.h"
#include "perception/scan/scan_check.h"
#include "perception/tracking/tracker.h"
#include "perception/voting/obstacle_voter.h"
#include "perception/voting/track_voter.h"
#include "tests/support/test_support.h"
#include "vehicle_io/bridge_node.h"
#include "vehicle_io/clouds/cloud.h"
#include "vehicle_io/sim/simulator.h"

namespace screeway {
namespace {

// Perception's steps for one sweep, in two halves.
struct Pipeline {
  explicit Pipeline(const Config& config)
      : sweep(config), map(config), voter(config), tracker(config), track_voter(config) {}

  void MapTerrain(const Scan& scan, const Pose& pose) {
    PoseHistory motion;
    motion.Add(pose);
    benchmark::DoNotOptimize(CheckScan(scan));
    sweep.Load(scan, motion, true);
    map.Add(sweep, {{pose.x_m(), pose.y_m()}, 0}, false);
    votes = voter.Vote(map, pose);
    benchmark::DoNotOptimize(map.TakeChanges());
  }
  Tracks FollowTracks(const Pose& pose) {
    tracker.Add(sweep, map);
    Tracks tracks = tracker.Report();
    track_voter.Restrict(pose, kInfinity, tracks, votes);
    return tracks;
  }

  Sweep sweep;
  TerrainMap map;
  ObstacleVoter voter;
  Tracker tracker;
  TrackVoter track_voter;
  Votes votes;
};

// The scans take turns, so that the processor cannot learn the branches of one. The vehicle moves
// to and fro by `stride` metres a scan, as it did when they were taken.
void Perceive(benchmark::State& state, const Config& config, std::vector<Scan>& scans,
              double stride) {
  Pipeline pipeline(config);
  const int last = static_cast<int>(scans.size()) - 1;
  int turn = 0;
  const auto perceive = [&] {
    const int frame = std::abs(turn++ % (2 * last) - last);
    const double rate_hz = config.rangefinder().rate_hz();
    const Pose pose = PoseAt(turn / rate_hz, stride * frame, 0, 0, stride * rate_hz);
    scans[frame].set_time_s(pose.time_s());
    pipeline.MapTerrain(scans[frame], pose);
    benchmark::DoNotOptimize(pipeline.FollowTracks(pose));
  };
  // Warm-up: the first sweeps allocate the buffers that later ones reuse.
  while (turn < 2 * last) perceive();
  while (state.KeepRunning()) perceive();
  state.counters["rays"] = scans[0].points_m_size() / 3.0 + scans[0].ranges_m_size();
}

void KittiSweep(benchmark::State& state) {
  const std::filesystem::path folder = OutsideFile("clouds/semantickitti/00/velodyne");
  if (!exists(folder)) {
    return state.SkipWithError("skipped: no KITTI sweeps; SCREEWAY_DATA names their folder");
  }
  std::vector<Scan> scans(6);
  for (std::size_t frame = 0; frame < scans.size(); ++frame) {
    scans[frame] = ScanOf(ReadCloud(folder / fmt::format("{:06}.bin", frame)), 0);
  }
  Perceive(state, Hmmwv({"rangefinder.z_m=1.73"}), scans, 0.72);
}

// Range images from the start of the demo world.
void SimulatedScan(benchmark::State& state) {
  const Config config = Hmmwv({fmt::format("rangefinder.rows={}", state.range(0)),
                               fmt::format("rangefinder.columns={}", state.range(1))});
  SimulatedLoop loop;
  const BridgeNode bridge(loop, config, MakeSimulator(config, {"demo", 1, {}}));
  const auto scans = Collect(loop, topics::kScan);
  loop.RunFor(0.65);
  Perceive(state, config, *scans, 0);
}

// Thirty people walk round the vehicle, 9 to 21 m away. The time is that of tracking them and
// voting on their tracks in one sweep; `share` divides it by the time of the rest of perception.
void TrackingThirty(benchmark::State& state) {
  std::string world = "start: {x: 0, y: 0}\nmovers:\n";
  for (int k = 0; k < 30; ++k) {
    const Vec2 from = (9 + 3 * (k % 5)) * Direction(2 * kPi * k / 30);
    const Vec2 to = from + 30 * Direction(Bearing(from) + Radians(100));
    world += fmt::format("- {{path: [{{x: {}, y: {}}}, {{x: {}, y: {}}}], speed: 1.3}}\n", from.x,
                         from.y, to.x, to.y);
  }
  const Config config = Hmmwv();
  const Scratch scratch;
  const std::vector<Scan> scans = [&] {
    SimulatedLoop loop;
    const BridgeNode bridge(loop, config,
                            MakeSimulator(config, {scratch.Write("world.yaml", world), 1, {}}));
    const auto heard = Collect(loop, topics::kScan);
    loop.RunFor(5);
    return *heard;
  }();
  constexpr int kSweepsToSettle = 20;
  double mapping_s = 0;
  double tracking_s = 0;
  double movers = 0;
  std::optional<Pipeline> pipeline;
  std::size_t next = scans.size();
  while (state.KeepRunning()) {
    if (next == scans.size()) {
      pipeline.emplace(config);
      for (next = 0; next < kSweepsToSettle; ++next) {
        pipeline->MapTerrain(scans[next], PoseAt(scans[next].time_s(), 0, 0));
        pipeline->FollowTracks(PoseAt(scans[next].time_s(), 0, 0));
      }
    }
    const Pose pose = PoseAt(scans[next].time_s(), 0, 0, 0, config.controller().cruise_speed_m_s());
    const std::clock_t start = std::clock();
    pipeline->MapTerrain(scans[next++], pose);
    const std::clock_t mapped = std::clock();
    const Tracks tracks = pipeline->FollowTracks(pose);
    const double seconds = static_cast<double>(std::clock() - mapped) / CLOCKS_PER_SEC;
    state.SetIterationTime(seconds);
    tracking_s += seconds;
    mapping_s += static_cast<double>(mapped - start) / CLOCKS_PER_SEC;
    movers += static_cast<double>(std::ranges::count_if(tracks.tracks(), HasMoved));
  }
  state.counters["movers"] = {movers, benchmark::Counter::kAvgIterations};
  state.counters["share"] = tracking_s / mapping_s;
}

BENCHMARK(TrackingThirty)->Unit(benchmark::kMillisecond)->UseManualTime()->Iterations(150);
BENCHMARK(KittiSweep)->Unit(benchmark::kMillisecond);
BENCHMARK(SimulatedScan)
    ->Unit(benchmark::kMillisecond)
    ->Args({64, 512})
    ->Args({32, 2048})
    ->Args({128, 2048});

}  // namespace
}  // namespace screeway
