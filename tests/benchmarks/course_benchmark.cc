// The time to plan a route and a coverage, at sizes ten times apart.
#include <benchmark/benchmark.h>

#include <random>

#include "common/config.h"
#include "planner/course/region.h"
#include "planner/course/task_course.h"

namespace screeway {
namespace {

// The argument is the number of points. They are 0.5 m apart, with 0.2 m of noise.
void NoisyRoute(benchmark::State& state, const char* vehicle) {
  const Config config = LoadConfig({vehicle, {}});
  std::mt19937 random(1);
  std::normal_distribution<double> noise(0, 0.2);
  Task task;
  Route::Section& section = *task.mutable_route()->add_sections();
  Pose2 pose;
  for (int k = 0; k < state.range(0); ++k) {
    section.add_x_m(pose.position.x + noise(random));
    section.add_y_m(pose.position.y + noise(random));
    pose = AlongArc(pose, 0.03 * std::cos(k / 40.0) + 0.02 * std::cos(k / 91.0), 0.5);
  }
  for ([[maybe_unused]] const auto round : state)
    state.counters["km"] = PlanTask(config, task, {}, {}).course.length() / 1000;
}

// The argument is the area in hectares. The edge has a corner every 10 m, and there is a pond of
// 16 corners in every 4 hectares.
void Field(benchmark::State& state, const char* vehicle, double spacing) {
  const Config config = LoadConfig({vehicle, {}});
  const double radius = std::sqrt(static_cast<double>(state.range(0)) * 1e4 / kPi);
  const auto blob = [](Vec2 centre, double size, int corners) {
    Polyline ring;
    for (int k = 0; k < corners; ++k) {
      const double angle = 2 * kPi * k / corners;
      ring.push_back(centre + size * (1 + 0.1 * std::sin(3 * angle)) * Direction(angle));
    }
    return AreaOf(ring);
  };
  Fence fence;
  *fence.add_keep_in() = blob({}, radius, static_cast<int>(2 * kPi * radius / 10));
  const int ponds = static_cast<int>(state.range(0)) / 4;
  for (int k = 0; k < ponds; ++k)
    *fence.add_keep_out() =
        blob(0.8 * radius * std::sqrt((k + 0.5) / ponds) * Direction(2.4 * k), 10, 16);
  Task task;
  task.mutable_cover()->set_spacing_m(spacing);
  for ([[maybe_unused]] const auto round : state) {
    const double length = PlanTask(config, task, fence, {}).course.length();
    state.counters["times_least"] = length / (Region::Within(fence).area() / spacing);
  }
}

BENCHMARK_CAPTURE(NoisyRoute, hmmwv, "hmmwv")
    ->Arg(10000)
    ->Arg(100000)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(NoisyRoute, rover, "rover")
    ->Arg(10000)
    ->Arg(100000)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(Field, hmmwv_3m, "hmmwv", 3)->Arg(10)->Arg(100)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(Field, rover_half_m, "rover", 0.5)
    ->Arg(10)
    ->Arg(100)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace screeway
