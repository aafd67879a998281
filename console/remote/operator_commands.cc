#include "console/remote/operator_commands.h"

#include <fmt/format.h>

#include <cmath>
#include <optional>

#include "common/bus/signals.h"
#include "common/input_error.h"
#include "common/io/limits.h"
#include "console/remote/bus_client.h"

namespace screeway {
namespace {

constexpr double kHoldPeriodSeconds = 0.1;
constexpr double kHoldLifeSeconds = 0.3;

struct ManualOptions {
  double seconds = 0;
  double speed = 0;
  double curvature = 0;
  double turn_rate = 0;
};

Reply SetMode(BusClient& client, Mode mode) {
  Request request;
  request.set_mode(mode);
  return AskAndTell(client, request);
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
  // The vehicle stops by itself when the ManualDrive messages cease, however this command ends.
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

Verb ArmVerb() {
  const auto resume = std::make_shared<bool>();
  return {"arm",
          "Let the vehicle drive itself",
          "arm",
          {{"--resume", resume.get(), "Without vouching for the unseen ground around it"}},
          [resume](const CommonFlags& flags) { return RunArm(flags.bus, *resume); },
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

std::vector<Verb> OperatorVerbs() { return {ArmVerb(), VouchVerb(), StopVerb(), ManualVerb()}; }

}  // namespace screeway
