// Times localization on one core, from a Scan to the corrected pose and the updated local map.
#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <sys/resource.h>

#include "perception/localization/lidar_odometry.h"
#include "perception/localization/localizer.h"
#include "perception/scan/scan_check.h"
#include "tests/support/test_support.h"
#include "vehicle_io/clouds/cloud.h"
#include "vehicle_io/clouds/kitti_sequence.h"
#include "vehicle_io/sim/simulator.h"

namespace screeway {
namespace {

// Plays the six sweeps to a new estimator again and again, so that its map is always being built.
// The time is that of one sweep. `feed` gets the sweep and the lidar's published pose, and says
// whether the scans fixed the motion.
template <class Estimator, class Feed>
void PlayKitti(benchmark::State& state, Feed feed) {
  const std::filesystem::path folder = OutsideFile("clouds/semantickitti/00");
  if (!exists(folder))
    return state.SkipWithError("skipped: no KITTI sweeps; SCREEWAY_DATA names their folder");
  const KittiSequence sequence = ReadKittiSequence(folder);
  std::vector<Scan> scans;
  scans.reserve(sequence.sweeps.size());
  for (const KittiSweep& sweep : sequence.sweeps) scans.push_back(ScanOf(ReadCloud(sweep.file), 0));
  const Config config = Hmmwv({"rangefinder={x_m: 0, z_m: 1.73}"});
  const auto rounds = static_cast<int>(state.range(0));
  std::optional<Estimator> estimator;
  double matched = 0;
  for (int turn = 0; state.KeepRunning(); turn = (turn + 1) % (10 * rounds - 4)) {
    if (turn == 0) estimator.emplace(config);
    // Further rounds go back and forth.
    const int frame = std::abs((turn + 5) % 10 - 5);
    scans[frame].set_time_s(0.1 * (turn + 1));
    benchmark::DoNotOptimize(CheckScan(scans[frame]));
    matched += feed(*estimator, scans[frame], sequence.sweeps[frame].pose, (turn + 9) % 10 < 5);
  }
  state.counters["matched"] = benchmark::Counter(matched, benchmark::Counter::kAvgIterations);
}

void KittiWithOdometry(benchmark::State& state) {
  PlayKitti<Localizer>(state, [](Localizer& localizer, const Scan& scan,
                                 const Eigen::Isometry3d& pose, bool forward) {
    PoseHistory history;
    // The earlier of the two poses lets the vehicle change direction at once between sweeps.
    const double speed = forward ? 7 : -7;
    for (const double ago_s : {0.1 - 1e-3, 0.0}) {
      const Pose odometry =
          PoseAt(scan.time_s() - ago_s, pose.translation().x() - speed * ago_s,
                 pose.translation().y(), std::atan2(pose(1, 0), pose(0, 0)), speed);
      history.Add(odometry);
      localizer.Add(odometry);
    }
    localizer.Add(scan, history);
    return localizer.pose().localization().source() == Localization::SOURCE_SCANS;
  });
}

// The mean time includes the search for the first motion.
void KittiScansAlone(benchmark::State& state) {
  PlayKitti<LidarOdometry>(state, [](LidarOdometry& odometry, const Scan& scan, const auto&, bool) {
    return odometry.Add(scan);
  });
}

// A straight drive along an avenue, with no GNSS. The time is the localizer's alone.
void TenKilometres(benchmark::State& state) {
  std::string world = "start: {x: 0, y: 0}\nobstacles:\n";
  for (int k = 0; k < 2100; ++k) {
    world +=
        fmt::format("- {{shape: cylinder, x: {}, y: {}, radius: 0.4, height: 5}}\n",
                    5 * k + 2 * std::sin(k), (k % 2 == 0 ? 1 : -1) * (17 + 10 * std::sin(2.4 * k)));
  }
  const Config config = Hmmwv();
  const Scratch scratch;
  const auto simulator =
      MakeSimulator(config, {scratch.Write("world.yaml", world), 1, {"no-gnss"}});
  Localizer localizer(config);
  PoseHistory history;
  const auto note = [&](const std::string& place) {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    state.counters["peak_mb_" + place] = static_cast<double>(usage.ru_maxrss) / 1024;
    state.counters["voxels_" + place] = static_cast<double>(localizer.map_size());
  };
  while (state.KeepRunning()) {
    std::clock_t spent = 0;
    for (int tick = 1; simulator->true_pose().x_m() < 10'000; ++tick) {
      const Readings readings = simulator->Read(tick / 50.0);
      simulator->Actuate(tick / 50.0, {8, 0});
      spent -= std::clock();
      history.Add(readings.poses.at(0));
      localizer.Add(readings.poses.at(0));
      for (const Scan& scan : readings.scans) localizer.Add(scan, history);
      spent += std::clock();
      if (simulator->true_pose().x_m() < 1000 && !readings.scans.empty()) note("1km");
    }
    note("10km");
    state.SetIterationTime(static_cast<double>(spent) / CLOCKS_PER_SEC);
  }
}

BENCHMARK(KittiWithOdometry)->Arg(10)->Unit(benchmark::kMillisecond);
BENCHMARK(KittiScansAlone)->Arg(1)->Arg(10)->Unit(benchmark::kMillisecond);
BENCHMARK(TenKilometres)->Iterations(1)->UseManualTime()->Unit(benchmark::kSecond);

}  // namespace
}  // namespace screeway
