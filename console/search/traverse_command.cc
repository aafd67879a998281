#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "common/input_error.h"
#include "console/search/car.h"
#include "console/search/search_job.h"
#include "console/search/traverse.h"
#include "console/search/verbs.h"

namespace screeway {
namespace {

using Json = nlohmann::ordered_json;

constexpr double kLeastTurningRadius = 0.01;

struct TraverseFlags : SearchFlags {
  double sensor_radius = 15;
  bool line_of_sight = false;
  double straight_bonus = 0;
  bool drive = false;
  double turning_radius_cells = 0.2;
};

double RoundedMs(double ms) { return std::round(ms * 1e6) / 1e6; }

void Check(const TraverseFlags& flags, double cell_size) {
  const int square = flags.neighbours == 4 ? 1 : flags.neighbours == 8 ? 2 : 5;
  const double longest_arc = std::sqrt(square) * cell_size;
  if (!(flags.sensor_radius >= longest_arc)) {
    throw InputError(fmt::format("--sensor-radius must reach the end of the longest step, {:g}",
                                 std::ceil(longest_arc * 1e4) / 1e4));
  }
  // With a bonus of 1 or more, the point could go round for ever.
  if (!(flags.straight_bonus >= 0 && flags.straight_bonus < 1)) {
    throw InputError("--straight-bonus-cells must be at least 0 and less than 1");
  }
  if (!(flags.turning_radius_cells >= kLeastTurningRadius && flags.turning_radius_cells <= 1)) {
    throw InputError(
        fmt::format("--turning-radius-cells must be from {} to 1", kLeastTurningRadius));
  }
}

int RunTraverse(const TraverseFlags& flags, const CommonFlags& common) {
  const SearchJob job(flags, common);
  const GridMap& map = job.map();
  Check(flags, map.cell_size);
  const Cell from = job.Start();
  GridSearch search = map.BlankSearch(job.options());
  Sensor sensor(map, flags.sensor_radius / map.cell_size, flags.line_of_sight);
  const Traversal traversal = Traverse(map, search, sensor, from, job.Goal(), flags.straight_bonus);
  Json result{{"outcome", traversal.arrived ? "arrived" : "unreachable"},
              {"algorithm", job.options().algorithm},
              {"cost", job.LengthJson(traversal.cost)},
              {"expanded", search.expansions()},
              {"first_plan_ms", RoundedMs(traversal.first_plan.time_ms)},
              {"replans", traversal.replans.size()},
              {"replan_mean_ms", RoundedMs(traversal.ReplanMeanMs())},
              {"replan_p99_ms", RoundedMs(traversal.ReplanQuantileMs(0.99))},
              {"replan_max_ms", RoundedMs(traversal.ReplanQuantileMs(1))}};
  CarDrive drive;
  if (flags.drive) {
    drive = DriveRoute(map, traversal.path, flags.turning_radius_cells);
    if (drive.outcome != "arrived") result["outcome"] = drive.outcome;
    result["drive"] = {{"length", job.LengthJson(drive.length)},
                       {"max_error", job.LengthJson(drive.max_error)},
                       {"max_steering_rad", drive.max_steering_rad}};
  }
  result["path"] = job.PathJson(traversal.path);
  fmt::print("{}\n", result.dump());
  job.Draw(traversal.path, &sensor, drive.trajectory);
  return result["outcome"] == "arrived" ? 0 : 1;
}

}  // namespace

Verb TraverseVerb() {
  const auto flags = std::make_shared<TraverseFlags>();
  return {
      "traverse", "Cross a map without knowing it, and time the replanning",
      "traverse arena.map --from 1,11 --to 40,30 --sensor-radius 5",
      flags->List({{"--sensor-radius", &flags->sensor_radius,
                    "How far the sensor sees, in the units of X,Y (15)"},
                   {"--line-of-sight", &flags->line_of_sight, "Obstacles hide what is behind them"},
                   {"--straight-bonus-cells", &flags->straight_bonus,
                    "Going straight on counts as this much cheaper; 0 by default"},
                   {"--drive", &flags->drive, "Then a car drives the route"},
                   {"--turning-radius-cells",
                    &flags->turning_radius_cells,
                    "The car's; 0.2 by default",
                    {},
                    "--drive"}}),
      [flags](const CommonFlags& common) { return RunTraverse(*flags, common); }};
}

}  // namespace screeway
