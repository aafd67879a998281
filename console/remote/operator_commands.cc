#include "console/remote/operator_commands.h"

#include <fmt/format.h>

#include "common/bus/signals.h"
#include "common/config.h"
#include "common/input_error.h"
#include "common/io/limits.h"
#include "common/io/words.h"
#include "console/missions/locality_watch.h"
#include "console/missions/orders.h"
#include "console/remote/bus_client.h"

namespace screeway {
namespace {

constexpr double kHoldPeriodSeconds = 0.1;
constexpr double kHoldLifeSeconds = 0.3;
constexpr double kClockPatienceSeconds = 3;

struct GotoOptions {
  std::vector<std::string> words;
  bool metres = false;
  bool lat_lon = false;
};

struct FenceOptions {
  std::string file;
  bool clear = false;
};

struct FollowOptions {
  std::string track;
  double distance = 0;
};

struct ManualOptions {
  double seconds = 0;
  double speed = 0;
  double curvature = 0;
  double turn_rate = 0;
};

Reply AskAndTell(BusClient& client, const Request& request) {
  const char* who = request.has_orders() ? "planner"
                    : request.vouch()    ? "perception daemon"
                                         : "controller";
  Reply reply = client.Ask(request, who);
  fmt::print(reply.accepted() ? stdout : stderr, "{}\n", reply.text());
  return reply;
}

int StatusOf(const Reply& reply) { return reply.accepted() ? 0 : 1; }

Reply SetMode(BusClient& client, Mode mode) {
  Request request;
  request.set_mode(mode);
  return AskAndTell(client, request);
}

int SendItinerary(const CommonFlags& flags, const Itinerary& itinerary) {
  const Config config = LoadConfig(flags.config);
  BusClient client(flags.bus);
  const LocalityWatch watch(client.loop(), config);
  if (!client.WaitUntil(kClockPatienceSeconds, [&] { return watch.locality().has_value(); })) {
    throw std::runtime_error("the vehicle does not know where it is; see 'screeway status'");
  }
  Request request;
  *request.mutable_orders() = MakeOrders(itinerary, *watch.locality());
  fmt::print(stderr, "{}", DescribeGoals(itinerary, *watch.locality()));
  return StatusOf(AskAndTell(client, request));
}

int RunGoto(const CommonFlags& flags, const GotoOptions& options) {
  const Units units = options.metres    ? Units::kMetres
                      : options.lat_lon ? Units::kDegrees
                                        : Units::kEither;
  return SendItinerary(flags, ParseItinerary(options.words, units));
}

int RunFence(const CommonFlags& flags, const FenceOptions& options) {
  if (options.clear != options.file.empty()) throw InputError("give either a file or --clear");
  if (!options.clear) return SendItinerary(flags, ReadItinerary("", options.file));
  Request request;
  request.mutable_orders()->mutable_fence();
  BusClient client(flags.bus);
  return StatusOf(AskAndTell(client, request));
}

int RunFollow(const BusChoice& bus, const FollowOptions& options) {
  const double track = ParseNumber(options.track).value_or(0);
  if (track < 1 || track > UINT32_MAX || track != std::floor(track))
    throw InputError(fmt::format("'{}' is not a track's number; 'screeway status' lists the tracks",
                                 options.track));
  Request request;
  Follow& follow = *request.mutable_orders()->mutable_follow();
  follow.set_track(static_cast<std::uint32_t>(track));
  follow.set_distance_m(options.distance);
  if (const std::string fault = FindBrokenLimit(follow); !fault.empty()) throw InputError(fault);
  BusClient client(bus);
  return StatusOf(AskAndTell(client, request));
}

int RunVouch(const BusChoice& bus) {
  Request request;
  request.set_vouch(true);
  BusClient client(bus);
  return StatusOf(AskAndTell(client, request));
}

int RunStop(const BusChoice& bus) {
  BusClient client(bus);
  return StatusOf(SetMode(client, MODE_STOPPED));
}

int RunArm(const BusChoice& bus, bool resume) {
  BusClient client(bus);
  // Daemons that have just been started need a moment to vote.
  bool ready = false;
  client.loop().Subscribe(topics::kController,
                          [&](const ControllerState& state) { ready = state.evidence_fresh(); });
  client.WaitUntil(kClockPatienceSeconds, [&] { return ready; });
  Request request;
  request.set_mode(MODE_AUTONOMOUS);
  request.set_resume(resume);
  return StatusOf(AskAndTell(client, request));
}

int RunManual(const BusChoice& bus, const ManualOptions& options) {
  if (!std::isfinite(options.seconds + options.speed + options.curvature + options.turn_rate) ||
      options.seconds < 0) {
    throw InputError(
        "--speed, --curvature and --turn-rate must be numbers, and --seconds not negative");
  }
  ManualDrive drive;
  drive.set_speed_m_s(options.speed);
  drive.set_curvature_per_m(options.curvature);
  drive.set_turn_rate_rad_s(options.turn_rate);
  if (const std::string fault = FindBrokenLimit(drive); !fault.empty()) throw InputError(fault);
  BusClient client(bus);
  EventLoop& loop = client.loop();
  // The controller sends its new state before its reply, so no older state can follow the reply.
  std::optional<ControllerState> controller;
  loop.Subscribe(topics::kController, [&](const ControllerState& state) { controller = state; });
  const Reply reply = SetMode(client, MODE_MANUAL);
  if (!reply.accepted() || options.seconds == 0) return StatusOf(reply);
  drive.set_arming(reply.id());
  // The vehicle stops by itself when these cease, however this command ends.
  for (const double end_s = loop.Now() + options.seconds; loop.Now() < end_s;) {
    if (controller && controller->arming() != drive.arming()) {
      throw std::runtime_error(
          fmt::format("the drive was ended {:.1f} s early: {}", end_s - loop.Now(),
                      controller->mode() == MODE_MANUAL ? "another operator took over"
                                                        : controller->mode_reason()));
    }
    drive.set_expiry_s(std::min(loop.Now() + kHoldLifeSeconds, end_s));
    loop.Publish(topics::kManualDrive, drive);
    const double next_s = loop.Now() + kHoldPeriodSeconds / 2;
    if (client.WaitUntil(kClockPatienceSeconds, [&] { return loop.Now() > next_s; })) continue;
    throw std::runtime_error(StopRequested() ? "the drive was interrupted"
                                             : "the drive was ended: the vehicle is not heard");
  }
  return 0;
}

Verb GotoVerb() {
  const auto options = std::make_shared<GotoOptions>();
  return {"goto",
          "Set the goal, or a file's goals and fence",
          "goto 40.4213,-79.9187",
          {{"PLACE", &options->words,
            "X,Y in metres east and north; a latitude and longitude; or a GPX, KML, GeoJSON, CSV "
            "or QGroundControl file"},
           {"--metres", &options->metres, "Two bare numbers are X,Y"},
           {"--lat-lon", &options->lat_lon, "Two bare numbers are degrees", {"--metres"}}},
          [options](const CommonFlags& flags) { return RunGoto(flags, *options); },
          true};
}

Verb FenceVerb() {
  const auto options = std::make_shared<FenceOptions>();
  return {"fence",
          "Set the fence and the keep-out areas",
          "fence field.kml",
          {{"[FILE]", &options->file, "A mission file, of which only the areas are taken"},
           {"--clear", &options->clear, "Lift the fence"}},
          [options](const CommonFlags& flags) { return RunFence(flags, *options); },
          true};
}

Verb ArmVerb() {
  const auto resume = std::make_shared<bool>();
  return {"arm",
          "Let the vehicle drive itself",
          "arm",
          {{"--resume", resume.get(), "Without vouching for the unseen ground around it"}},
          [resume](const CommonFlags& flags) { return RunArm(flags.bus, *resume); },
          true};
}

Verb FollowVerb() {
  const auto options = std::make_shared<FollowOptions>();
  return {"follow",
          "Keep behind a person or a vehicle, until it is lost",
          "follow 7 --distance 8",
          {{"TRACK", &options->track, "Its number, as 'status' and the dashboard show it"},
           {"--distance", &options->distance,
            "From the body, in metres; by default just outside the blind zone"}},
          [options](const CommonFlags& flags) { return RunFollow(flags.bus, *options); },
          true};
}

Verb VouchVerb() {
  return {"vouch", "Say that you have looked, and nobody is in the lidar's blind zone", "vouch",
          {},      [](const CommonFlags& flags) { return RunVouch(flags.bus); },        true};
}

Verb StopVerb() {
  return {"stop",
          "Stop until armed again",
          "stop",
          {},
          [](const CommonFlags& flags) { return RunStop(flags.bus); },
          true};
}

Verb ManualVerb() {
  const auto manual = std::make_shared<ManualOptions>();
  return {"manual",
          "Take over, and drive by hand for a while",
          "manual --speed -1 --seconds 3",
          {{"--seconds", &manual->seconds, "For how long to drive"},
           {"--speed", &manual->speed, "m/s, negative in reverse", {}, "--seconds"},
           {"--curvature", &manual->curvature, "1/m, positive to the left", {}, "--seconds"},
           {"--turn-rate",
            &manual->turn_rate,
            "rad/s, positive to the left; for skid steering",
            {},
            "--seconds"}},
          [manual](const CommonFlags& flags) { return RunManual(flags.bus, *manual); },
          true};
}

}  // namespace

std::vector<Verb> OperatorVerbs() {
  return {GotoVerb(), FollowVerb(), FenceVerb(), ArmVerb(), VouchVerb(), StopVerb(), ManualVerb()};
}

}  // namespace screeway
