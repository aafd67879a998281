#include "vehicle_io/actuation/can/kit_mapping.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/io/bytes.h"
#include "common/io/files.h"
#include "proto/config.pb.h"
#include "vehicle_io/actuation/can/wire_finder.h"

namespace screeway {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxDbcBytes = 32 << 20;

std::vector<DbcMessage> ReadDbc(const std::string& name, const fs::path& folder) {
  if (name.empty()) RefuseKey("dbc", "is missing");
  for (const fs::path& file : {folder / name, ShareFolder() / "can" / name}) {
    std::error_code error;
    if (exists(file, error)) return ParseDbc(ReadFile(file, kMaxDbcBytes), file);
  }
  RefuseKey("dbc", fmt::format("names {}, which is not there; the kit's maker supplies this file",
                               (folder / name).string()));
}

// The bits of a frame that a signal takes up.
std::uint64_t BitsOf(const DbcSignal& signal) {
  std::string data(CanFrame::kMaxBytes, '\0');
  signal.WriteRaw(~0ULL, data);
  return Load<std::uint64_t>(data, 0);
}

}  // namespace

KitMapping::KitMapping(const CanConfig& can, const VehicleConfig& vehicle, const fs::path& folder)
    : config(can), wheelbase_m(vehicle.wheelbase_m()), dbc(ReadDbc(can.dbc(), folder)) {
  if (!can.has_command_timeout_s())
    RefuseKey("command_timeout_s", "is missing; ask the kit's maker");
  if (can.command_timeout_s() * can.rate_hz() < 2) {
    RefuseKey("rate_hz", "must give two frames within command_timeout_s");
  }
  if (vehicle.steering() == VehicleConfig::STEERING_SKID) {
    MapSkid(vehicle);
  } else {
    if (skids()) RefuseKey(can.has_sides() ? "sides" : "turn_rate", "needs vehicle.steering: skid");
    MapSteering(vehicle);
    if (can.has_gear()) MapGear();
    MapSpeed(vehicle);
  }
  if (can.enable().empty()) RefuseKey("enable", "is missing");
  if (can.enabled().empty()) RefuseKey("enabled", "is missing");
  enable = AddFlags(sent, "enable", can.enable());
  clear_override = AddFlags(sent, "clear_override", can.clear_override());
  enabled = AddFlags(read, "enabled", can.enabled());
  overrides = AddFlags(read, "overrides", can.overrides());
  faults = AddFlags(read, "faults", can.faults());
  modes = AddFlags(read, "modes", can.modes());
  overheated = AddFlags(read, "steering.overheated", can.steering().overheated());
  relaxed = AddFlags(read, "steering.relaxed", can.steering().relaxed());
  for (const auto& name : can.counters()) sent.counters.push_back(Add(sent, "counters", name));
  for (const auto& name : can.feedback_counters()) {
    read.counters.push_back(Add(read, "feedback_counters", name));
  }
  for (const auto& [name, value] : std::map(can.constants().begin(), can.constants().end())) {
    const Wire wire = Add(sent, "constants", name);
    constants.emplace_back(wire, FindRaw(wire, "constants." + name, value));
  }
  CheckClashes();
}

Wire KitMapping::Add(Wires& wires, const std::string& key, const std::string& name) {
  return wires.all.emplace_back(FindWire(dbc, key, name));
}

template <class Texts>
std::vector<CanFlag> KitMapping::AddFlags(Wires& wires, const std::string& key,
                                          const Texts& texts) {
  std::vector<CanFlag> flags;
  for (const std::string& text : texts) {
    wires.all.push_back(flags.emplace_back(FindFlag(dbc, key, text)).wire);
  }
  return flags;
}

void KitMapping::MapSteering(const VehicleConfig& vehicle) {
  const CanConfig::Steering& steering = config.steering();
  steering_command = Add(sent, "steering.command", steering.command());
  steering_feedback = Add(read, "steering.feedback", steering.feedback());
  if (!steering.has_unit()) RefuseKey("steering.unit", "is missing; write deg, rad or per_m");
  if (!steering.has_ratio()) RefuseKey("steering.ratio", "is missing; 1 is the wheels' own angle");
  for (const double lock : {-vehicle.max_curvature_per_m(), vehicle.max_curvature_per_m()}) {
    if (steering_command.signal->Holds(SteeringOf(lock))) continue;
    RefuseKey("steering", fmt::format("needs {:.4g} for vehicle.max_curvature_per_m, which is "
                                      "beyond the range of {}",
                                      SteeringOf(lock), steering_command.Name()));
  }
}

void KitMapping::MapSkid(const VehicleConfig& vehicle) {
  if (config.has_turn_rate() == config.has_sides())
    RefuseKey("turn_rate", "or sides must be given for skid steering, and not both");
  if (config.has_steering() || config.has_gear() || config.has_pedals())
    RefuseKey("steering", "must be left out for skid steering, and so must gear and pedals");
  if (const CanConfig::Sides& sides = config.sides(); config.has_sides()) {
    speed_command = Add(sent, "sides.left_command", sides.left_command());
    steering_command = Add(sent, "sides.right_command", sides.right_command());
    speed_feedback = Add(read, "sides.left_feedback", sides.left_feedback());
    steering_feedback = Add(read, "sides.right_feedback", sides.right_feedback());
    if (!sides.has_track_m()) RefuseKey("sides.track_m", "is missing");
  } else {
    MapSpeed(vehicle);
    steering_command = Add(sent, "turn_rate.command", config.turn_rate().command());
    steering_feedback = Add(read, "turn_rate.feedback", config.turn_rate().feedback());
    if (!config.turn_rate().has_unit())
      RefuseKey("turn_rate.unit", "is missing; write rad_s or deg_s");
  }
  // A side that is clamped would take the vehicle off the arc that was checked.
  for (const double speed : {-vehicle.max_reverse_speed_m_s(), vehicle.max_speed_m_s()}) {
    for (const double side : {-1, 1}) {
      const SkidSignals signals = SignalsOf({speed, 0, side * vehicle.max_turn_rate_rad_s()});
      if (speed_command.signal->Holds(signals.speed) &&
          steering_command.signal->Holds(signals.steering))
        continue;
      RefuseKey(config.has_sides() ? "sides" : "turn_rate",
                fmt::format("cannot carry vehicle.max_turn_rate_rad_s at {} m/s", speed));
    }
  }
}

double KitMapping::TurnRateScale() const {
  const double unit = config.turn_rate().unit() == CanConfig::TurnRate::UNIT_DEG_S ? Degrees(1) : 1;
  return config.turn_rate().right_positive() ? -unit : unit;
}

KitMapping::SkidSignals KitMapping::SignalsOf(const Movement& movement) const {
  const double turn_rate = movement.turn_rate_rad_s();
  if (config.has_turn_rate())
    return {movement.speed_m_s * SpeedScale(), turn_rate * TurnRateScale()};
  const double difference = turn_rate * config.sides().track_m() / 2;
  return {(movement.speed_m_s - difference) * config.sides().per_m_s(),
          (movement.speed_m_s + difference) * config.sides().per_m_s()};
}

Movement KitMapping::MovementOf(SkidSignals signals) const {
  if (config.has_turn_rate())
    return {signals.speed / SpeedScale(), 0, signals.steering / TurnRateScale()};
  const double left = signals.speed / config.sides().per_m_s();
  const double right = signals.steering / config.sides().per_m_s();
  return {(left + right) / 2, 0, (right - left) / config.sides().track_m()};
}

void KitMapping::MapSpeed(const VehicleConfig& vehicle) {
  const CanConfig::Speed& speed = config.speed();
  speed_feedback = Add(read, "speed.feedback", speed.feedback());
  if (!speed.has_unit()) RefuseKey("speed.unit", "is missing; write m_s, km_h or mph");
  if (speed.command().empty() != config.has_pedals()) {
    RefuseKey("speed.command", "or pedals must be given, and not both");
  }
  if (config.has_pedals()) {
    throttle = MapPedal("pedals.throttle", config.pedals().throttle());
    brake = MapPedal("pedals.brake", config.pedals().brake());
    if (config.pedals().brake().full_m_s2() < vehicle.braking_m_s2()) {
      RefuseKey("pedals.brake.full_m_s2", "is less than vehicle.braking_m_s2");
    }
  } else {
    speed_command = Add(sent, "speed.command", speed.command());
    if (!speed_command.signal->Holds(0)) RefuseKey("speed.command", "cannot carry a speed of 0");
  }
  const double reverse = -vehicle.max_reverse_speed_m_s() * SpeedScale();
  if (reverse < 0 && !gear_command &&
      !(speed_command && speed_command.signal->Holds(reverse) && speed.signed_feedback())) {
    RefuseKey("gear", "is missing; without it, reversing needs signed speeds both ways");
  }
}

Wire KitMapping::MapPedal(const std::string& key, const CanConfig::Pedal& pedal) {
  const Wire wire = Add(sent, key + ".command", pedal.command());
  if (!pedal.has_full() || !pedal.has_full_m_s2()) RefuseKey(key, "needs full and full_m_s2");
  if (FindRaw(wire, key + ".released", fmt::format("{}", pedal.released())) ==
      FindRaw(wire, key + ".full", fmt::format("{}", pedal.full()))) {
    RefuseKey(key + ".full", "is the same as released");
  }
  return wire;
}

void KitMapping::MapGear() {
  const CanConfig::Gear& gear = config.gear();
  gear_command = Add(sent, "gear.command", gear.command());
  gear_feedback = Add(read, "gear.feedback", gear.feedback());
  const auto map = [&](Gear which, const std::string& key, const std::string& text) {
    const std::uint64_t raw = FindRaw(gear_command, key, text);
    if (GearOf(gears_sent, raw)) RefuseKey(key, "is the same as another gear");
    gears_sent[which] = raw;
    gears_read[which] = FindRaw(gear_feedback, key, text);
  };
  map(Gear::kForward, "gear.forward", gear.forward());
  map(Gear::kReverse, "gear.reverse", gear.reverse());
  if (!gear.park().empty()) map(Gear::kPark, "gear.park", gear.park());
  idle_gear = FindRaw(gear_command, "gear.idle", gear.idle());
  if (GearOf(gears_sent, idle_gear)) RefuseKey("gear.idle", "is the same as another gear");
}

void KitMapping::CheckClashes() const {
  Outbox trial(sent);
  for (const Wire& wire : sent.all) trial.SetRaw(wire, 0);
  for (const auto& [wire, raw] : constants) trial.SetRaw(wire, raw);
  Inbox echo(sent, 1);
  echo.Hear(0, trial.Frames());
  for (const Wire& wire : sent.all) {
    const auto refuse = [&](const std::string& fault) {
      throw InputError(fmt::format("actuation.can sends {}, {}", wire.Name(), fault));
    };
    if (!echo.Raw(wire)) refuse("but another of its signals sets the multiplexer otherwise");
    for (const Wire& other : sent.all) {
      if (&other != &wire && other.message == wire.message &&
          (BitsOf(*other.signal) & BitsOf(*wire.signal)) != 0) {
        refuse(other.signal == wire.signal ? "for two purposes" : "which overlaps " + other.Name());
      }
    }
    for (const Wire& other : read.all) {
      if (other.message == wire.message) refuse("but reads " + other.Name() + " as feedback");
    }
  }
}

double KitMapping::SteeringOf(double curvature_per_m) const {
  const CanConfig::Steering& steering = config.steering();
  double turn = curvature_per_m;
  if (steering.unit() != CanConfig::Steering::UNIT_PER_M) turn = std::atan(turn * wheelbase_m);
  if (steering.unit() == CanConfig::Steering::UNIT_DEG) turn = Degrees(turn);
  return steering.offset() + (steering.right_positive() ? -turn : turn) * steering.ratio();
}

double KitMapping::CurvatureOf(double value) const {
  const CanConfig::Steering& steering = config.steering();
  double turn = (value - steering.offset()) / steering.ratio();
  if (steering.right_positive()) turn = -turn;
  if (steering.unit() == CanConfig::Steering::UNIT_PER_M) return turn;
  if (steering.unit() == CanConfig::Steering::UNIT_DEG) turn = Radians(turn);
  return std::tan(MoveToward(0, turn, Radians(89))) / wheelbase_m;
}

double KitMapping::SpeedScale() const {
  if (config.speed().unit() == CanConfig::Speed::UNIT_M_S) return 1;
  return config.speed().unit() == CanConfig::Speed::UNIT_KM_H ? 3.6 : 3.6 / 1.609344;
}

std::optional<Gear> GearOf(const std::map<Gear, std::uint64_t>& gears,
                           std::optional<std::uint64_t> raw) {
  for (const auto& [gear, value] : gears) {
    if (value == raw) return gear;
  }
  return std::nullopt;
}

}  // namespace screeway
