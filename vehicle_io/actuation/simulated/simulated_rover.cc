#include "vehicle_io/actuation/simulated/simulated_rover.h"

#include <map>
#include <utility>

#include "common/vehicle/vehicle_model.h"
#include "proto/actuation.pb.h"
#include "proto/config.pb.h"
#include "vehicle_io/actuation/mavlink/channel.h"
#include "vehicle_io/actuation/mavlink/parameters.h"
#include "vehicle_io/actuation/pacing.h"
#include "vehicle_io/positioning/compass.h"

namespace screeway::mavlink {
namespace {

constexpr double kStopSpeed = 0.1;          // Rover's ATC_STOP_SPEED.
constexpr double kRollingResistance = 0.6;  // In m/s2.

std::map<std::string, double> ParametersFor(const VehicleConfig& vehicle) {
  const double forward = 1 / vehicle.max_curvature_per_m();
  return {{"WP_SPEED", vehicle.max_speed_m_s()},
          {"ATC_ACCEL_MAX", vehicle.acceleration_m_s2()},
          {"ATC_DECEL_MAX", vehicle.braking_m_s2()},
          {"ATC_BRAKE", 1},
          {"ATC_STR_ACC_MAX", 0},
          {"ATC_STR_RAT_MAX", 0},
          {"ATC_STR_RAT_FF", forward},
          {"ATC_STR_RAT_P", forward / 5},
          {"ATC_TURN_MAX_G", 1.1},
          {"MOT_SPD_SCA_BASE", 1},
          {"FS_ACTION", 2},
          {"FS_GCS_ENABLE", 0},
          {"MAV_GCS_SYSID", 255}};
}

template <class Whole>
Whole Rounded(double value) {
  return static_cast<Whole>(std::llround(value));
}

std::uint16_t CompassCentidegrees(std::optional<double> direction) {
  if (!direction) return kUnknown;
  return Rounded<int>(100 * ToCompass(*direction)) % 36000;
}

GlobalPositionInt PositionOf(std::uint32_t boot_ms, const Fix& fix) {
  const Geodetic place = fix.position.value_or(Geodetic{});
  const Vec2 velocity = fix.speed_m_s.value_or(0) * Direction(fix.course_rad.value_or(0));
  return {.boot_ms = boot_ms,
          .lat_e7 = Rounded<std::int32_t>(place.lat_deg * 1e7),
          .lon_e7 = Rounded<std::int32_t>(place.lon_deg * 1e7),
          .altitude_mm = Rounded<std::int32_t>(fix.altitude_m.value_or(0) * 1000),
          .north_cm_s = Rounded<std::int16_t>(velocity.y * 100),
          .east_cm_s = Rounded<std::int16_t>(velocity.x * 100),
          .heading_cdeg = CompassCentidegrees(fix.heading_rad)};
}

GpsRawInt GpsOf(std::uint32_t boot_ms, const Fix& fix) {
  constexpr std::array<std::uint8_t, 6> kFixTypes = {1, 1, 3, 4, 5, 6};
  const FixQuality quality =
      fix.position ? fix.quality.value_or(FixQuality::kSingle) : FixQuality::kNone;
  const GlobalPositionInt position = PositionOf(boot_ms, fix);
  return {boot_ms * 1000ULL,
          position.lat_e7,
          position.lon_e7,
          position.altitude_mm,
          kUnknown,
          kUnknown,
          Rounded<std::uint16_t>(fix.speed_m_s.value_or(0) * 100),
          CompassCentidegrees(fix.course_rad),
          kFixTypes.at(static_cast<std::size_t>(quality)),
          255};
}

Attitude AttitudeOf(std::uint32_t boot_ms, const Fix& fix, const Movement& body) {
  const double yaw_rate = fix.yaw_rate_rad_s.value_or(body.turn_rate_rad_s());
  return {.boot_ms = boot_ms,
          .roll = static_cast<float>(fix.roll_rad.value_or(0)),
          .pitch = static_cast<float>(-fix.pitch_rad.value_or(0)),
          .yaw = static_cast<float>(WrapAngle(kPi / 2 - fix.heading_rad.value_or(0))),
          .yaw_rate = static_cast<float>(-yaw_rate)};
}

class SimulatedRover : public SimulatedActuator {
 public:
  SimulatedRover(const MavlinkConfig& config, VehicleConfig vehicle, std::unique_ptr<Link> link)
      : vehicle_(std::move(vehicle)),
        parameters_(ParametersFor(vehicle_)),
        timeout_s_(config.command_timeout_s()),
        channel_(std::move(link), config.system_id(), kAutopilotComponent) {}

  Movement Step(double now_s, const Movement& body, const Fix& fix) override {
    const double seconds = std::clamp(now_s - std::exchange(now_s_, now_s), 0.0, 0.1);
    booted_s_ = std::min(booted_s_, now_s);
    located_ = fix.position.has_value();
    has_origin_ |= located_;
    for (const Packet& packet : channel_.Receive(now_s)) {
      const auto* command = std::get_if<CommandLong>(&packet.message);
      if (command != nullptr && channel_.IsTarget(*command)) {
        channel_.Send(now_s, CommandAck{command->command, Obey(*command), 0, 0, packet.system,
                                        packet.component});
      }
      const auto* target = std::get_if<PositionTarget>(&packet.message);
      if (target != nullptr && channel_.IsTarget(*target)) Aim(*target);
      const auto* request = std::get_if<ParameterRequest>(&packet.message);
      if (request != nullptr && channel_.IsTarget(*request) &&
          parameters_.contains(TextOf(request->name))) {
        channel_.Send(now_s,
                      ParameterValue{static_cast<float>(parameters_.at(TextOf(request->name))), 0,
                                     kUnknown, request->name});
      }
    }
    Stream(body, fix);
    return Steer(seconds, body, fix);
  }

  void Override(std::optional<Movement> driver) override {
    if (driver) mode_ = kManual;
    driver_ = driver.value_or(Movement{});
  }

  void SetParameter(const std::string& name, double value) override { parameters_[name] = value; }

 private:
  struct Target {
    double time_s;
    double speed_m_s;
    double yaw_rate_rad_s;  // To the left.
  };
  struct Interval {
    double seconds = 0;
    Pacer pacer = {};
  };

  std::uint8_t Say(std::string_view text, std::uint8_t result = kFailed) {
    StatusText status{kWarning};
    text.copy(status.text.data(), status.text.size());
    channel_.Send(now_s_, status);
    return result;
  }

  std::uint8_t Obey(const CommandLong& command) {
    const float first = command.parameters[0];
    const float second = command.parameters[1];
    if (command.command == kSetInterval) {
      const auto stream = intervals_.find(first >= 0 && first < 256 ? Rounded<int>(first) : -1);
      if (stream == intervals_.end()) return kDenied;
      stream->second = {second == 0 && stream->first == Heartbeat::kSpec.id ? 1 : second / 1e6};
    } else if (command.command == kSetMode) {
      if (first != kCustomMode || (second != kManual && second != kHold && second != kGuided)) {
        return kFailed;
      }
      if (second == kGuided && armed_ && !located_) return Say("Mode change failed: no position");
      if (mode_ != kGuided) target_.reset();
      mode_ = Rounded<std::uint32_t>(second);
    } else if (command.command == kArm) {
      if (first == 1 && !armed_ && mode_ == kGuided && !located_) return Say("Arm: no position");
      armed_ = first == 1;
    } else {
      return kUnsupported;
    }
    return kAccepted;
  }

  // Accepts only targets of speed and yaw rate. Like Rover, it drops any other without an answer.
  void Aim(const PositionTarget& target) {
    const auto ignores = [&](int bits) { return (target.ignored & bits) != 0; };
    if (mode_ != kGuided || !has_origin_ || !ignores(0x003) || ignores(0x018) || !ignores(0x0C0) ||
        !ignores(0x400) || ignores(0x800) ||
        (target.frame != 1 && (target.frame < 7 || target.frame > 9)) ||
        !std::isfinite(target.velocity[0] + target.velocity[1] + target.yaw_rate)) {
      return;
    }
    const double speed =
        std::min(Norm({target.velocity[0], target.velocity[1]}), parameters_.at("WP_SPEED"));
    target_ = {now_s_, target.velocity[0] < 0 ? -speed : speed, -target.yaw_rate};
  }

  void Stream(const Movement& body, const Fix& fix) {
    const auto boot_ms = Rounded<std::uint32_t>((now_s_ - booted_s_) * 1000);
    const auto offer = [&](const auto& message) {
      Interval& interval = intervals_.at(message.kSpec.id);
      if (interval.seconds > 0 && interval.pacer.Due(now_s_, interval.seconds)) {
        channel_.Send(now_s_, message);
      }
    };
    offer(Heartbeat{mode_, kGroundRover, kArduPilot,
                    static_cast<std::uint8_t>(kCustomMode | (armed_ ? kArmed : 0)),
                    mode_ == kHold ? kStandby : kActive, 3});
    offer(GpsOf(boot_ms, fix));
    offer(AttitudeOf(boot_ms, fix, body));
    offer(PositionOf(boot_ms, fix));
  }

  Movement Steer(double seconds, const Movement& body, const Fix& fix) {
    if (target_ && now_s_ > target_->time_s + timeout_s_) {
      if (mode_ == kGuided) Say("No target has come; stopping");
      target_.reset();
    }
    if (mode_ == kManual) return driver_;
    const Target target = armed_ && mode_ == kGuided ? target_.value_or(Target{}) : Target{};
    const auto limit = [&](const char* name) {
      return parameters_.at(name) > 0 ? Radians(parameters_.at(name)) : 1e9;
    };
    yaw_rate_ =
        MoveToward(yaw_rate_, MoveToward(0, target.yaw_rate_rad_s, limit("ATC_STR_RAT_MAX")),
                   limit("ATC_STR_ACC_MAX") * seconds);
    const double speed = Throttle(seconds, target.speed_m_s, body, fix);
    if (VehicleModel(vehicle_).skids()) return {speed, 0, yaw_rate_};
    double steering = parameters_.at("ATC_STR_RAT_FF") * yaw_rate_ +
                      parameters_.at("ATC_STR_RAT_P") * (yaw_rate_ - body.turn_rate_rad_s());
    const double base = parameters_.at("MOT_SPD_SCA_BASE");
    if (base > 0 && std::abs(body.speed_m_s) > base) steering *= base / std::abs(body.speed_m_s);
    return {speed, vehicle_.max_curvature_per_m() *
                       MoveToward(0, body.speed_m_s < 0 ? -steering : steering, 1)};
  }

  double Throttle(double seconds, double target_m_s, const Movement& body, const Fix& fix) {
    if (target_m_s != 0) rolling_m_s_.reset();
    if (target_m_s == 0 && !rolling_m_s_ && std::abs(body.speed_m_s) < kStopSpeed) rolling_m_s_ = 0;
    if (!rolling_m_s_) return target_m_s;
    const double downhill = kGravity * std::sin(fix.pitch_rad.value_or(0));
    return *rolling_m_s_ =
               MoveToward(*rolling_m_s_ + downhill * seconds, 0, kRollingResistance * seconds);
  }

  VehicleConfig vehicle_;
  std::map<std::string, double> parameters_;
  double timeout_s_;
  Channel channel_;
  std::map<int, Interval> intervals_ = {{Heartbeat::kSpec.id, {1}},
                                        {GpsRawInt::kSpec.id, {}},
                                        {Attitude::kSpec.id, {}},
                                        {GlobalPositionInt::kSpec.id, {}}};
  double now_s_ = 0;
  double booted_s_ = kInfinity;
  std::uint32_t mode_ = kManual;
  bool armed_ = false;
  bool located_ = false;
  bool has_origin_ = false;
  std::optional<Target> target_;
  Movement driver_;
  double yaw_rate_ = 0;                // The target's yaw rate, within the limits.
  std::optional<double> rolling_m_s_;  // The speed of rolling freely, once the vehicle has stopped.
};

}  // namespace
}  // namespace screeway::mavlink

namespace screeway {

std::unique_ptr<SimulatedActuator> SimulateRover(const MavlinkConfig& config,
                                                 const VehicleConfig& vehicle,
                                                 std::unique_ptr<Link> link) {
  return std::make_unique<mavlink::SimulatedRover>(config, vehicle, std::move(link));
}

}  // namespace screeway
