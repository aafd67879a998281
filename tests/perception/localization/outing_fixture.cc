#include "tests/perception/localization/outing_fixture.h"

#include <fmt/core.h>

#include <random>

#include "common/conversions.h"
#include "perception/localization/localizer.h"
#include "tests/support/test_support.h"
#include "vehicle_io/sim/simulator.h"

namespace screeway {

std::string BareGround() { return "start: {x: 0, y: 0}\n"; }

std::string Woodland(int seed) {
  std::mt19937 dice(seed);
  const auto between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(dice() % 1000) / 1000;
  };
  std::string world = BareGround() + "obstacles:\n";
  for (int k = 0; k < 120; ++k) {
    const double x = between(-30, 200);
    const double y = (k % 2 == 0 ? 1 : -1) * between(7, 35);
    world += fmt::format("- {{shape: cylinder, x: {}, y: {}, radius: {}, height: 4}}\n", x, y,
                         between(0.15, 0.9));
  }
  return world;
}

std::string Corridor() {
  return BareGround() +
         "obstacles:\n- {shape: box, x: 50, y: 7, length: 400, width: 0.5, height: 3}\n"
         "- {shape: box, x: 50, y: -7, length: 400, width: 0.5, height: 3}\n";
}

Outing::Outing(const std::string& world, const std::vector<std::string>& faults, double seconds,
               double speed)
    // Without GNSS, the heading's error at the start would turn the whole trajectory.
    : config(Hmmwv({"simulator.heading_error_deg=0.05"})) {
  const Scratch scratch;
  const auto simulator = MakeSimulator(config, {scratch.Write("world.yaml", world), 1, faults});
  for (int tick = 1; tick <= 50 * seconds; ++tick) {
    const double time_s = tick / 50.0;
    Readings readings = simulator->Read(time_s);
    const Pose& truth = simulator->true_pose();
    const double aim = 0.25 * std::sin(truth.x_m() / 5) - 0.05 * truth.y_m();
    simulator->Actuate(time_s, {time_s > 1 ? speed : 0, 0.3 * (aim - truth.heading_rad())});
    ticks.push_back({truth, std::move(readings)});
  }
}

Vec2 Outing::Result::Error() const { return ToPose2(pose).position - ToPose2(truth).position; }

std::vector<Outing::Result> Outing::Localize() const {
  Localizer localizer(config);
  PoseHistory history;
  std::vector<Result> results;
  for (const auto& [truth, readings] : ticks) {
    for (const Pose& odometry : readings.poses) {
      history.Add(odometry);
      results.push_back({truth, odometry, localizer.Add(odometry).value_or(Pose())});
    }
    if (truth.time_s() > 0.5) localizer.FixFrame();
    for (const Scan& scan : readings.scans) {
      if (!readings.poses.empty()) localizer.Add(scan, history);
    }
  }
  return results;
}

}  // namespace screeway
