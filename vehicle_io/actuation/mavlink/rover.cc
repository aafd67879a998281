#include "vehicle_io/actuation/mavlink/rover.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/io/log.h"
#include "vehicle_io/links/printable.h"

namespace screeway {
namespace {

using mavlink::CommandLong;
using mavlink::Heartbeat;

constexpr double kRetrySeconds = 0.5;
// The text that explains a refusal may come after it.
constexpr double kExplanationSeconds = 0.3;
constexpr std::size_t kMaxExplanation = 300;
// The autopilot's estimate of a standing vehicle's speed wanders below this.
constexpr double kStandingSpeed = 0.1;
// A vehicle that has stood and is now faster than kRollingSpeed is rolling, and must stand again
// within kLongestRollSeconds.
constexpr double kRollingSpeed = 0.15;
constexpr double kLongestRollSeconds = 3;
// Rover does not take this tiny speed for a stop, so its speed loop keeps holding the vehicle.
constexpr double kCounterSpeed = 1e-3;

std::string ModeName(std::uint32_t mode) {
  const std::map<std::uint32_t, std::string> names = {
      {0, "MANUAL"}, {1, "ACRO"},    {3, "STEERING"},   {4, "HOLD"},         {5, "LOITER"},
      {6, "FOLLOW"}, {7, "SIMPLE"},  {8, "DOCK"},       {9, "CIRCLE"},       {10, "AUTO"},
      {11, "RTL"},   {15, "GUIDED"}, {12, "SMART_RTL"}, {16, "INITIALISING"}};
  return names.contains(mode) ? names.at(mode) : fmt::format("mode {}", mode);
}

CommandLong SetMode(std::uint32_t mode) {
  return {{mavlink::kCustomMode, static_cast<float>(mode)}, mavlink::kSetMode};
}

bool Armed(const Heartbeat& heartbeat) { return (heartbeat.base_mode & mavlink::kArmed) != 0; }

std::string FindUnfitness(const Heartbeat& heartbeat) {
  if (heartbeat.system_status < mavlink::kStandby) return "the autopilot is still starting";
  return heartbeat.system_status >= mavlink::kCritical ? "the autopilot is in failsafe" : "";
}

}  // namespace

Rover::Rover(const MavlinkConfig& config, const VehicleConfig& vehicle, std::unique_ptr<Link> link,
             bool listen_only)
    : GuardedActuator(vehicle, config.engage_timeout_s(), listen_only),
      config_(config),
      channel_(std::move(link),
               config.has_own_system_id() ? config.own_system_id() : config.system_id(),
               mavlink::kOnboardComponent),
      telemetry_(config.rate_hz(), config.feedback_timeout_s()) {
  if (config.feedback_timeout_s() * config.rate_hz() < 2) {
    throw InputError("actuation.mavlink.feedback_timeout_s must span two messages at rate_hz");
  }
}

ActuatorTraits Rover::Traits() const {
  return {.steering_shows_at_rest = skids(),
          .gives_fixes = true,
          .command_period_s = 1 / config_.rate_hz(),
          .feedback_timeout_s = config_.feedback_timeout_s(),
          .holds_command_s = config_.command_timeout_s(),
          .brakes_when_abandoned = true};
}

ActuatorReport Rover::Listen(double now_s) {
  ActuatorReport report;
  if (!Stopping()) driving_s_ = now_s;
  for (const mavlink::Packet& packet : channel_.Receive(now_s)) {
    if (!IsFromAutopilot(packet)) continue;
    if (const auto fix = telemetry_.Hear(now_s, packet.message)) report.fixes.push_back(*fix);
    if (const auto* value = std::get_if<mavlink::ParameterValue>(&packet.message))
      parameters_.Hear(*value);
    if (telemetry_.TakeRestart()) {
      parameters_ = {};
      if (holding()) Fail("the autopilot restarted");
    }
    if (const auto* beat = std::get_if<Heartbeat>(&packet.message)) HearHeartbeat(now_s, *beat);
    if (order_) HearAnswer(now_s, packet.message);
  }
  report.trouble = FindSilence(now_s);
  report.connected = report.trouble.empty();
  if (report.connected) report.trouble = FindUnfitness(heartbeat_);
  report.odometry = telemetry_.Measured(now_s);
  if (skids() && report.connected)
    report.odometry = {telemetry_.speed_m_s(), {}, telemetry_.yaw_rate_rad_s()};
  report.assumed_curvature_per_m = AssumeCurvature(now_s, report.odometry);
  if (report.odometry.speed_m_s) WatchForRoll(now_s, *report.odometry.speed_m_s);
  return report;
}

// Once the vehicle has stopped, Rover gives no throttle for a speed of 0, even while it rolls down
// a slope.
void Rover::WatchForRoll(double now_s, double speed_m_s) {
  if (!holding() || demand().speed_m_s != 0) {
    stood_s_.reset();
    counter_m_s_ = 0;
  } else if (std::abs(speed_m_s) < kStandingSpeed) {
    stood_s_ = now_s;
  } else if (stood_s_ && std::abs(speed_m_s) > kRollingSpeed) {
    if (counter_m_s_ == 0 && !demand().moves())
      LogWarning(
          "the vehicle rolls when it should stand; its motor now holds it, but will not once "
          "Screeway exits");
    counter_m_s_ = std::copysign(kCounterSpeed, -speed_m_s);
    if (now_s > *stood_s_ + kLongestRollSeconds)
      Fail("the vehicle rolls, and the autopilot does not hold it");
  }
}

bool Rover::IsFromAutopilot(const mavlink::Packet& packet) {
  const auto* beat = std::get_if<Heartbeat>(&packet.message);
  if (beat != nullptr && beat->autopilot != mavlink::kNoAutopilot) {
    // The numbers of the modes mean other things to any other autopilot.
    if (beat->autopilot != mavlink::kArduPilot || beat->type != mavlink::kGroundRover) {
      stranger_ = fmt::format("; system {} is no ArduPilot ground rover", packet.system);
      return false;
    }
    if (packet.system != config_.system_id()) {
      stranger_ = fmt::format("; there is one with system_id {}", packet.system);
    } else if (!component_) {
      component_ = packet.component;
    }
  }
  return packet.system == config_.system_id() && packet.component == component_;
}

void Rover::HearHeartbeat(double now_s, const Heartbeat& heartbeat) {
  const Heartbeat last = std::exchange(heartbeat_, heartbeat);
  if (!holding()) return;
  const std::string mode = ModeName(heartbeat.custom_mode);
  if (heartbeat.system_status < mavlink::kStandby) Fail("the autopilot restarted");
  if (heartbeat.system_status >= mavlink::kCritical) {
    Fail("the autopilot is in failsafe, in " + mode);
  }
  if (heartbeat.custom_mode == mavlink::kHold && hold_sent_) {
    LetGo();
  } else if (heartbeat.custom_mode != mavlink::kGuided) {
    const bool entering = control() == Control::kEngaging && order_ && !order_->accepted &&
                          heartbeat.custom_mode == last.custom_mode;
    if (!entering) HandOver("the autopilot was switched to " + mode);
  } else if (!Armed(heartbeat) && Armed(last) && !Stopping()) {
    HandOver("the autopilot was disarmed");
  } else if (Stopping()) {
    // HOLD merely cuts the throttle and centres the steering, so GUIDED does the braking. HOLD is
    // sent only in answer to a heartbeat, lest it undo a mode that a driver has chosen since.
    const double patience_s = 1 + 2 * vehicle().max_speed_m_s() / vehicle().braking_m_s2();
    const double speed = telemetry_.Measured(now_s).speed_m_s.value_or(kInfinity);
    hold_wanted_ = std::abs(speed) < kStandingSpeed || now_s > driving_s_ + patience_s;
  }
}

void Rover::HearAnswer(double now_s, const mavlink::Message& message) {
  if (std::holds_alternative<Heartbeat>(message)) order_->confirmed = order_->accepted;
  const auto* ack = std::get_if<mavlink::CommandAck>(&message);
  if (ack != nullptr && ack->command == order_->command.command && channel_.IsTarget(*ack)) {
    if (ack->result == mavlink::kAccepted) {
      order_->accepted = true;
    } else if (ack->result != mavlink::kNotNow && ack->result != mavlink::kInProgress) {
      order_->refused_s = order_->refused_s.value_or(now_s);
    }
  }
  const auto* status = std::get_if<mavlink::StatusText>(&message);
  if (status != nullptr && status->severity <= mavlink::kNotice) {
    const std::string text =
        AsPrintableAscii({status->text.begin(), std::ranges::find(status->text, '\0')});
    std::string& all = order_->explanation;
    if (all.size() < kMaxExplanation && all.find(text) == std::string::npos) {
      all += (all.empty() ? ": " : "; ") + text;
    }
  }
}

std::string Rover::FindSilence(double now_s) const {
  const Link& link = channel_.link();
  if (!link.Trouble().empty()) return link.Trouble();
  if (!telemetry_.HeartBeats(now_s)) {
    return fmt::format("no heartbeat comes from a Rover with system_id {} on {}{}",
                       config_.system_id(), link.Address(), stranger_);
  }
  const std::string missing = telemetry_.Missing(now_s);
  return missing.empty() ? "" : fmt::format("the autopilot sends no {}", missing);
}

void Rover::BeginHandshake(double /*now_s*/) { order_.reset(); }

std::string Rover::ContinueHandshake(double now_s, const std::string& hindrance) {
  if (!hindrance.empty()) return hindrance;
  if (!order_) {
    // A HOLD that is still on its way would look like a driver's doing.
    if (holding() && hold_sent_) return "the autopilot does not answer the command to enter HOLD";
    TakeHold();
    hold_sent_ = false;
    order_ = Order{SetMode(mavlink::kGuided), "enter GUIDED"};
  }
  if (order_->confirmed) {
    if (Armed(heartbeat_)) return "";
    if (order_->command.command != mavlink::kArm) order_ = Order{{{1}, mavlink::kArm}, "arm"};
  }
  if (order_->refused_s) {
    std::string refusal = "the autopilot refused to " + order_->purpose + order_->explanation;
    if (now_s >= *order_->refused_s + kExplanationSeconds) Fail(refusal);
    return refusal;
  }
  if (!order_->accepted && order_->retries.Due(now_s, kRetrySeconds)) {
    SendCommand(now_s, order_->command);
    ++order_->command.confirmation;
  }
  return "the autopilot did not " + order_->purpose + " in time" + order_->explanation;
}

void Rover::Send(double now_s, bool urgent) {
  if (holding() && (targets_.Due(now_s, 1 / config_.rate_hz()) || urgent)) SendTarget(now_s);
  if (std::exchange(hold_wanted_, false) && Stopping() && holds_.Due(now_s, kRetrySeconds)) {
    SendCommand(now_s, SetMode(mavlink::kHold));
    hold_sent_ = true;
  }
  if (heartbeats_.Due(now_s, 1)) {
    channel_.Send(now_s, Heartbeat{0, mavlink::kOnboardController, mavlink::kNoAutopilot, 0,
                                   mavlink::kActive, 3});
  }
  // A restart, or a ground station on the same link, changes the rates without notice.
  if (telemetry_.HeartBeats(now_s) && requests_.Due(now_s, 1)) {
    for (const CommandLong& request : telemetry_.Requests(now_s)) SendCommand(now_s, request);
    for (mavlink::ParameterRequest& request : parameters_.TakeRequests()) {
      request.target_system = config_.system_id();
      request.target_component = *component_;
      channel_.Send(now_s, request);
    }
  }
}

void Rover::SendCommand(double now_s, CommandLong command) {
  command.target_system = config_.system_id();
  command.target_component = *component_;
  channel_.Send(now_s, command);
}

void Rover::SendTarget(double now_s) {
  // The yaw rate must fit the speed that the vehicle has, not the target speed, or Rover would
  // steer to full lock when setting off, and straight when braking.
  const double measured = telemetry_.speed_m_s();
  const double wanted = demand().speed_m_s;
  const double rate =
      (wanted - measured) * measured < 0 ? vehicle().braking_m_s2() : vehicle().acceleration_m_s2();
  double speed =
      MoveToward(measured, wanted, rate * (telemetry_.SpeedAge(now_s) + 0.5 / config_.rate_hz()));
  if (wanted == 0 && std::abs(measured) < kStandingSpeed) speed = 0;

  // Rover mirrors its steering by the speed that it measures, so the measured speed's sign counts.
  double yaw_rate = skids() ? speed * demand().curvature_per_m + demand().spin_rad_s
                            : parameters_.YawRateFor(
                                  demand().curvature_per_m,
                                  measured < 0 ? std::min(speed, -1e-9) : std::max(speed, 0.0));
  if (Stopping() && speed == 0) yaw_rate = 0;

  mavlink::PositionTarget target;
  target.boot_ms = static_cast<std::uint32_t>(std::llround(now_s * 1000));
  target.velocity[0] = static_cast<float>(wanted != 0 ? wanted : counter_m_s_);
  target.yaw_rate = static_cast<float>(-yaw_rate);
  target.ignored = mavlink::kAllButSpeedAndYawRate;
  target.target_system = config_.system_id();
  target.target_component = *component_;
  target.frame = mavlink::kBodyFrame;
  channel_.Send(now_s, target);
}

}  // namespace screeway
