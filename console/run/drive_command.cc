#include "console/run/drive_command.h"

#include <fmt/core.h>

#include "common/config.h"
#include "common/input_error.h"
#include "console/run/run.h"
#include "console/setup/tf_mounts.h"
#include "vehicle_io/hardware/hardware.h"
#include "vehicle_io/hardware/speed_limit.h"

namespace screeway {
namespace {

struct DriveOptions : RunOptions {
  bool no_record = false;
};

int RunDrive(const CommonFlags& flags, DriveOptions options) {
  if (!flags.config_given)
    throw InputError("name the vehicle with --config; docs/vehicle.md says how to describe it");
  options.record = !options.no_record;
  if (options.out.empty()) options.out = "run";
  const bool has_own_bridge = options.IsElsewhere(kBridgeName);
  const Config config =
      has_own_bridge ? LoadConfig(flags.config) : LoadWithTfMounts(flags.config).config;
  Duties duties{.vehicle = Vehicle::kReal,
                .clock_may_stand = has_own_bridge || config.ros2().use_sim_time()};
  const MissionStyle style = StyleOf(options.style);
  if (!options.mission.empty() || !options.fence.empty() || style.cover_m) {
    duties.itinerary = ReadItinerary(options.mission, options.fence, style);
  }
  // The bridge checks the speed too, but could only end the run as a fault.
  if (!has_own_bridge) {
    RefuseTooFast(FindSpeedLimit(config, OpticsOf(config.rangefinder()),
                                 Hardware(config, Hardware::Use::kListen).actuator()));
  }
  Run run(flags, config, options, duties);
  fmt::print(
      stderr,
      "Disarmed. In another terminal: screeway status, goto PLACE, arm, stop. Ctrl-C ends the "
      "run.\n");
  return run.OnBus(has_own_bridge ? std::vector<Launch>() : std::vector{run.HardwareBridge()});
}

}  // namespace

Verb DriveVerb() {
  const auto drive = std::make_shared<DriveOptions>();
  return {"drive",
          "Run the real vehicle, disarmed at first, and record",
          "drive --config my-vehicle.yaml",
          WithMissionFlags({{"--out", &drive->out,
                             "The folder for the recording, summary, trajectory and map (run)"},
                            {"--no-record", &drive->no_record, "Make no recording"},
                            {"--mission", &drive->mission,
                             "A mission file or a run folder, to drive once armed"},
                            FenceFlag(*drive),
                            MapFlag(*drive),
                            CostsFlag(*drive),
                            ResumeFlag(*drive),
                            DashboardFlag(*drive),
                            BasemapFlag(*drive),
                            ElsewhereFlag(*drive)},
                           *drive),
          [drive](const CommonFlags& flags) { return RunDrive(flags, *drive); },
          true};
}

}  // namespace screeway
