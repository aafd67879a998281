#include "console/run/sim_command.h"

#include <fmt/core.h>

#include "common/config.h"
#include "common/input_error.h"
#include "common/io/words.h"
#include "common/places/fence_lines.h"
#include "console/missions/orders.h"
#include "console/run/run.h"
#include "console/run/wiring.h"
#include "planner/mission/mission_keeper.h"
#include "planner/mission/order_review.h"
#include "vehicle_io/sim/simulator.h"
#include "vehicle_io/sim/world_file.h"

namespace screeway {
namespace {

constexpr double kLeastTimeoutSeconds = 1800;
// The time-out is this multiple of what a route or a coverage would take on open ground.
constexpr double kTimeoutFactor = 3;

// The command line's values, not yet parsed.
struct SimOptions : RunOptions {
  std::string seed = "0";
  std::string speed = "1";
  std::string wire;
  std::string timeout;
  std::vector<std::string> faults;
};

void AddMission(const SimOptions& options, const World& world, const Config& config,
                Duties& duties) {
  if (options.resume) return;
  Itinerary itinerary = ReadItinerary(options.mission, options.fence, StyleOf(options.style));
  if (itinerary.steps.empty() && !itinerary.style.cover_m) {
    for (const World::Goal& goal : world.goals()) {
      const std::string source =
          fmt::format("{}: goal {}", options.world, itinerary.steps.size() + 1);
      itinerary.steps.push_back(PointAt({Units::kMetres, goal.x(), goal.y(), source}));
    }
  }
  const Locality locality{OriginOf(world),
                          {world.start().x(), world.start().y()},
                          config.mission().max_goal_distance_m()};
  const Orders orders = MakeOrders(itinerary, locality);
  if (const char* where = FenceLines(orders.fence()).WhyForbidden(locality.vehicle)) {
    throw InputError(fmt::format("{}: the vehicle would start {}",
                                 options.fence.empty() ? options.mission : options.fence, where));
  }
  if (!options.mission.empty()) fmt::print(stderr, "{}", DescribeGoals(itinerary, locality));
  duties.orders = orders;
  if (itinerary.style.cover_m && orders.fence().keep_in().empty())
    throw InputError("--cover needs an area to keep in, from --mission or --fence");
  if (orders.laps() == 0 && std::ranges::all_of(orders.tasks(), &Task::has_goal)) return;
  try {
    const Preview preview =
        MissionKeeper(config).PreviewOf(Reviewed(config, orders, {}, locality.vehicle),
                                        {locality.vehicle, Radians(world.start().heading_deg())});
    duties.timeout_s = std::max(duties.timeout_s, std::ceil(kTimeoutFactor * preview.time_s()));
  } catch (const std::runtime_error& refusal) {
    throw InputError(fmt::format(
        "{}: {}", options.mission.empty() ? options.world : options.mission, refusal.what()));
  }
}

int RunSim(const CommonFlags& flags, const SimOptions& options) {
  Config config = LoadConfig(flags.config);
  std::unique_ptr<BackEnd> simulator =
      MakeSimulator(config, {options.world, ParseSeed(options.seed), options.faults});
  ParseSpeed(options.speed);
  const double timeout_s = LowerCase(options.timeout).starts_with("inf")
                               ? kInfinity
                               : ParseNumber(options.timeout).value_or(0);
  if (!options.timeout.empty() && timeout_s <= 0)
    throw InputError("--timeout must be more than 0 seconds");
  Duties duties{.vehicle = Vehicle::kSimulated, .arms = true, .timeout_s = kLeastTimeoutSeconds};
  const World world = LoadWorld(options.world);
  AddMission(options, world, config, duties);
  if (timeout_s > 0) duties.timeout_s = timeout_s;
  if (options.stay) duties.timeout_s = kInfinity;
  if (duties.orders.tasks().empty() && !options.resume && options.in_process) {
    throw InputError(options.world + ": it has no goals, so --in-process needs a --mission");
  }

  const TemporaryFolder wires;
  if (!options.wire.empty()) config = WiredConfig(flags.config, options.wire, world, wires);

  Run run(flags, config, options, duties);
  if (options.in_process) return run.InProcess(std::move(simulator));
  simulator.reset();
  std::vector<std::string> scenario{"--world=" + options.world, "--seed=" + options.seed};
  for (const std::string& fault : options.faults) scenario.push_back("--fault=" + fault);
  if (run.folder() != nullptr)
    scenario.push_back("--trajectory=" + run.folder()->trajectory_file().string());
  if (!options.wire.empty()) {
    return run.OnBus(
        {{"screeway-wire-sim", scenario, Launch::kIrreplaceable}, run.HardwareBridge()});
  }
  scenario.push_back("--speed=" + options.speed);
  scenario.emplace_back("--odometry");
  return run.OnBus({{"screeway-vehicle-io", scenario, Launch::kIrreplaceable}});
}

}  // namespace

Verb SimVerb() {
  const auto sim = std::make_shared<SimOptions>();
  return {
      "sim",
      "Drive a simulated world's goals in order",
      "sim demo --out run",
      WithMissionFlags(
          {{"WORLD", &sim->world, "A world file, or demo"},
           {"--seed", &sim->seed, "The seed of the simulated errors (0)"},
           {"--out", &sim->out, "The folder for the summary, trajectory, map and picture"},
           RecordFlag(*sim),
           {"--timeout", &sim->timeout,
            "Simulated seconds until the run ends (1800, or more for a long mission)"},
           {"--mission", &sim->mission,
            "A mission file or a run folder, in place of the world's goals"},
           FenceFlag(*sim),
           MapFlag(*sim),
           CostsFlag(*sim),
           ResumeFlag(*sim),
           {"--fault", &sim->faults, "NAME[@START_S[+DURATION_S]]; may be repeated"},
           {"--speed", &sim->speed, "The pace, as a multiple of real time (1)"},
           {"--stay", &sim->stay, "Wait for further goals until Ctrl-C", {"--timeout"}},
           DashboardFlag(*sim),
           BasemapFlag(*sim),
           ElsewhereFlag(*sim),
           InProcessFlag(*sim),
           {"--wire",
            &sim->wire,
            "Through the hardware back end: ouster-nmea-can, velodyne-mavlink or livox-ubx-mavlink",
            {"--speed", "--in-process"}}},
          *sim),
      [sim](const CommonFlags& flags) { return RunSim(flags, *sim); },
      true};
}

}  // namespace screeway
