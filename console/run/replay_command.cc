#include "console/run/replay_command.h"

#include <fmt/core.h>

#include "common/bus/signals.h"
#include "common/config.h"
#include "common/input_error.h"
#include "common/io/recording.h"
#include "common/io/temporary_folder.h"
#include "common/mcap/reader.h"
#include "common/vehicle/angles.h"
#include "console/recording/verify_command.h"
#include "console/run/run.h"
#include "console/scan_points.h"
#include "console/sensors/ground_plane.h"
#include "perception/localization/clock_offset.h"
#include "vehicle_io/replay/open_source.h"
#include "vehicle_io/replay/replay_back_end.h"
#include "vehicle_io/replay/source_kind.h"
#include "vehicle_io/sim/simulator.h"

namespace screeway {
namespace {

// The command line's values, not yet parsed.
struct ReplayOptions : RunOptions {
  SourceOptions source;
  std::string speed = "1";
  std::string goal;
  std::string sensor_height;
  std::string clock_offset;
  bool anew = false;
  bool verify = false;
};

// Prints an assumption, and keeps it for the dashboard to show.
void Assume(const std::string& note, ReplayOptions& options) {
  fmt::print(stderr, "{}\n", options.notes.emplace_back(note));
}

// The daemons run again if any option could change their decisions.
bool RunsAnew(const CommonFlags& flags, const ReplayOptions& options) {
  return options.anew || options.record || flags.config_given || !flags.config.overrides.empty() ||
         !(options.goal + options.mission + options.fence + options.map + options.costs +
           options.sensor_height)
              .empty() ||
         StyleOf(options.style).cover_m;
}

Scan FirstScan(Source& source, const std::string& name) {
  while (std::optional<Cue> cue = source.Next()) {
    if (auto* scan = std::get_if<Scan>(&cue->message)) return std::move(*scan);
  }
  throw InputError(name + ": it holds no sweep");
}

// For a replay without --config. Returns a setting that mounts the rangefinder as the source
// states, or as its first sweep shows.
std::string MeasuredMount(Source& source, ReplayOptions& options, RangefinderConfig mount) {
  const Cloud cloud = PointsOf(FirstScan(source, options.source.path));
  if (const std::optional<Eigen::Isometry3d> stated = source.Mount()) {
    const Angles angles = AnglesOf(stated->linear());
    mount.set_x_m(stated->translation().x());
    mount.set_y_m(stated->translation().y());
    if (stated->translation().z() > 0) mount.set_z_m(stated->translation().z());
    mount.set_yaw_deg(Degrees(angles.heading));
    mount.set_pitch_deg(Degrees(angles.pitch));
    mount.set_roll_deg(Degrees(angles.roll));
  }
  if (options.sensor_height.empty()) {
    const std::optional<RangefinderConfig> measured = MeasureMount(cloud, mount);
    mount = measured.value_or(mount);
    Assume(
        fmt::format("{} {:.2f} m up, with {:.1f} degrees of pitch and {:.1f} of roll. If not, give "
                    "--sensor-height or --config.",
                    measured ? "The first sweep shows the sensor"
                             : "No ground was found, so the sensor is taken to be",
                    mount.z_m(), mount.pitch_deg(), mount.roll_deg()),
        options);
  }
  return fmt::format(
      "rangefinder={{x_m: {:.3f}, y_m: {:.3f}, z_m: {:.3f}, roll_deg: {:.2f}, pitch_deg: {:.2f}, "
      "yaw_deg: {:.2f}}}",
      mount.x_m(), mount.y_m(), mount.z_m(), mount.roll_deg(), mount.pitch_deg(), mount.yaw_deg());
}

// The seconds to add to the sweeps' stamps. The offset is measured from the motion or, where that
// is too steady, from a bag's times of logging.
double FindClockOffset(Source& source, const Config& config, ReplayOptions& options) {
  constexpr std::size_t kSweepsInRound = 100;
  constexpr std::size_t kMostSweeps = 600;
  constexpr double kLeastOffsetSeconds = 0.02;
  if (!source.HasPoses()) return 0;
  ClockOffsetMeter meter(config);
  std::optional<double> rest_s;
  for (bool ended = false; !ended && !rest_s && meter.scans() < kMostSweeps;
       rest_s = meter.Measure()) {
    for (const std::size_t enough = meter.scans() + kSweepsInRound;
         !ended && meter.scans() < enough;) {
      std::optional<Cue> cue;
      try {
        cue = source.Next();
      } catch (const InputError&) {
        // The replay will end there too, and say why.
      }
      ended = !cue || StopRequested();
      if (ended) break;
      if (const auto* pose = std::get_if<Pose>(&cue->message)) meter.Add(*pose);
      if (const auto* scan = std::get_if<Scan>(&cue->message)) meter.Add(*scan);
    }
  }
  const double offset_s = source.ClockOffset() + rest_s.value_or(0);
  if (std::abs(offset_s) < kLeastOffsetSeconds) return 0;
  Assume(fmt::format(
             "{} the sweeps stamped {:.2f} s {}, so they are moved. If not, give --clock-offset.",
             rest_s ? "The motion shows" : "The times of logging show", std::abs(offset_s),
             offset_s > 0 ? "early" : "late"),
         options);
  return offset_s;
}

Launch BridgeFor(const SourceOptions& source, const std::string& speed) {
  Launch bridge{"screeway-vehicle-io",
                {"--replay=" + source.path, "--speed=" + speed},
                Launch::kIrreplaceable};
  for (const auto& [flag, value] : {std::pair("--nmea=", source.nmea),
                                    {"--metadata=", source.metadata},
                                    {"--model=", source.model},
                                    {"--topic=", source.topic}}) {
    if (!value.empty()) bridge.arguments.push_back(flag + value);
  }
  if (source.clock_offset_s)
    bridge.arguments.push_back(fmt::format("--clock-offset={}", *source.clock_offset_s));
  if (!source.with_requests) bridge.arguments.emplace_back("--no-requests");
  return bridge;
}

std::optional<Itinerary> ItineraryOf(const ReplayOptions& options) {
  Itinerary itinerary = ReadItinerary(options.mission, options.fence, StyleOf(options.style));
  if (!options.goal.empty()) itinerary.steps = {PointAt(ParsePlace(options.goal))};
  if (!itinerary.steps.empty() || itinerary.style.cover_m) return itinerary;
  if (!options.fence.empty()) throw InputError("--fence needs --goal or --mission");
  return std::nullopt;
}

int RunReplay(CommonFlags flags, ReplayOptions options) {
  const auto [kind, path] = IdentifySource(options.source.path);
  options.source.path = path;
  const bool as_recorded = kind == SourceKind::kRecording && !RunsAnew(flags, options);
  const TemporaryFolder unpacked;
  if (kind == SourceKind::kRecording) {
    const RecordingHead head = *ReadRecordingHead(path);
    if (options.verify && head.release != SCREEWAY_VERSION) {
      fmt::print(
          "It cannot be verified: version {} of Screeway recorded it, and this is version {}, "
          "whose daemons decide differently.\n",
          head.release, SCREEWAY_VERSION);
      return 1;
    }
    if (!flags.config_given)
      flags.config.name_or_file = unpacked.Write("recorded.yaml", head.config_yaml);
    if (options.map.empty() && !head.map.empty()) options.map = unpacked.Write("map.pb", head.map);
  } else if (options.verify) {
    throw InputError(options.source.path + ": --verify needs a recording that Screeway made");
  }
  auto& settings = flags.config.overrides;
  if (!options.sensor_height.empty())
    settings.insert(settings.begin(), "rangefinder.z_m=" + options.sensor_height);
  Config config = LoadConfig(flags.config);
  if (options.verify) return RunVerify(path, config, options.map);

  ParseSpeed(options.speed);
  Duties duties{.vehicle = Vehicle::kReplayed, .itinerary = ItineraryOf(options)};
  duties.arms = duties.itinerary.has_value();
  options.source.with_requests = !duties.arms;
  options.source.clock_offset_s = ParseClockOffset(options.clock_offset);
  const std::unique_ptr<Source> preview = OpenSource(options.source, config);
  if (const std::string caveat = preview->Caveat(); !caveat.empty()) Assume(caveat + ".", options);
  if (as_recorded) {
    if (!mcap::Reader(path).NextMessage())
      throw InputError(path.string() + ": it holds no messages");
  } else if (kind == SourceKind::kRecording || flags.config_given) {
    FirstScan(*preview, path);
  } else {
    settings.insert(settings.begin(), MeasuredMount(*preview, options, config.rangefinder()));
    config = LoadConfig(flags.config);
  }
  if (!options.source.clock_offset_s && (kind == SourceKind::kBag || !options.source.nmea.empty()))
    options.source.clock_offset_s =
        FindClockOffset(*OpenSource(options.source, config), config, options);

  if (options.out.empty()) options.out = "replay";
  if (kind == SourceKind::kRecording) options.recording = path;
  Run run(flags, config, options, duties);
  Launch bridge = BridgeFor(options.source, options.speed);
  if (as_recorded) {
    fmt::print(stderr, "This is the run as it was recorded. With --anew, the daemons run again.\n");
    bridge.arguments.emplace_back("--as-recorded");
    return run.AsRecorded(bridge);
  }
  if (!options.in_process) return run.OnBus({bridge});
  return run.InProcess(std::make_unique<ReplayBackEnd>(OpenSource(options.source, config)));
}

}  // namespace

Verb ReplayVerb() {
  const auto replay = std::make_shared<ReplayOptions>();
  return {"replay",
          "Show a recorded run, or play recorded sensors through the daemons",
          "replay drive.pcap --nmea drive.log --out street",
          WithMissionFlags(
              {{"SOURCE", &replay->source.path,
                "A recording, capture, ROS bag, folder of clouds or one cloud"},
               {"--out", &replay->out,
                "The folder for the summary, trajectory, map and picture (replay)"},
               RecordFlag(*replay),
               {"--goal", &replay->goal, "A place to plan for, in place of the recorded goals"},
               {"--mission", &replay->mission, "A file of goals and areas, likewise", {"--goal"}},
               FenceFlag(*replay),
               MapFlag(*replay),
               CostsFlag(*replay),
               {"--speed", &replay->speed, "The pace, as a multiple of real time (1)"},
               {"--stay", &replay->stay, "At the end, wait for a seek until Ctrl-C"},
               DashboardFlag(*replay),
               BasemapFlag(*replay),
               {"--anew", &replay->anew,
                "Run the daemons again on a recording, instead of showing what they did"},
               InProcessFlag(*replay),
               {"--sensor-height", &replay->sensor_height,
                "In metres; without it or --config, measured"},
               {"--nmea", &replay->source.nmea,
                "The motion during a capture; without it, from the scans"},
               {"--clock-offset", &replay->clock_offset,
                "Seconds to add to the sweeps' stamps; without it, measured"},
               {"--metadata", &replay->source.metadata,
                "An Ouster's JSON, if it is not beside the capture"},
               {"--model", &replay->source.model, "A Velodyne's model, if its packets do not tell"},
               {"--topic", &replay->source.topic, "Which of a bag's clouds to play"},
               {"--verify",
                &replay->verify,
                "Run each node again on its recorded inputs, and compare",
                {"--goal", "--mission", "--fence", "--costs", "--record"}}},
              *replay),
          [replay](const CommonFlags& flags) { return RunReplay(flags, *replay); },
          true};
}

}  // namespace screeway
