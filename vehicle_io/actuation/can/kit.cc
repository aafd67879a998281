#include "vehicle_io/actuation/can/kit.h"

#include <fmt/core.h>

#include "common/arcs.h"

namespace screeway {
namespace {

// Wheel sensors read zero a little before the vehicle stands.
constexpr double kSettleSeconds = 0.2;
// Kits enable on an edge, so they must first see this many frames that do not enable them.
constexpr double kDisabledFrames = 5;

double Position(const CanConfig::Pedal& pedal, double share) {
  return std::lerp(pedal.released(), pedal.full(), share);
}

std::string WrongMode(const CanFlag& mode) {
  return "the kit would take the commands for something else: " + mode.wire.Name();
}

}  // namespace

Kit::Kit(std::unique_ptr<const KitMapping> mapping, const VehicleConfig& vehicle,
         std::unique_ptr<CanBus> bus, bool listen_only)
    : GuardedActuator(vehicle, mapping->config.engage_timeout_s(), listen_only),
      map_(std::move(mapping)),
      bus_(std::move(bus)),
      inbox_(map_->read, map_->config.feedback_timeout_s()),
      outbox_(map_->sent),
      speed_loop_(map_->config.pedals(), vehicle) {
  for (const auto& [wire, raw] : map_->constants) outbox_.SetRaw(wire, raw);
}

ActuatorTraits Kit::Traits() const {
  const CanConfig& config = map_->config;
  return {.steering_shows_at_rest = config.steering().at_rest(),
          .gives_fixes = false,
          .command_period_s = 1 / config.rate_hz(),
          .feedback_timeout_s = config.feedback_timeout_s(),
          .holds_command_s = config.command_timeout_s(),
          .brakes_when_abandoned = config.brakes_on_timeout()};
}

ActuatorReport Kit::Listen(double now_s) {
  inbox_.Hear(now_s, bus_->Receive(now_s));
  ActuatorReport report;
  report.odometry = map_->skids() ? MeasureSkid(now_s) : Measure(now_s);
  report.steering_rests =
      SteeringRests(map_->overheated, now_s) || SteeringRests(map_->relaxed, now_s);
  report.assumed_curvature_per_m = curvature_per_m_;
  report.trouble = FindSilence();
  report.connected = report.trouble.empty();
  if (report.connected) report.trouble = FindComplaint();
  if (bus_->Trouble().empty()) bus_up_s_ = now_s;
  if (holding()) WatchControl(now_s, report.trouble);
  return report;
}

Odometry Kit::Measure(double now_s) {
  const std::optional<std::uint64_t> gear = inbox_.Raw(map_->gear_feedback);
  gear_ = GearOf(map_->gears_read, gear);
  speed_m_s_ = inbox_.Value(map_->speed_feedback);
  if (speed_m_s_) *speed_m_s_ /= map_->SpeedScale();
  const bool moving = std::abs(speed_m_s_.value_or(kInfinity)) >= kRestSpeed;
  if (moving || now_s < moving_s_) moving_s_ = now_s;
  // A vehicle that rolls on in neutral keeps its direction.
  if (gear_ || !moving) reversing_ = gear_ == Gear::kReverse;
  if (speed_m_s_ && reversing_ && !map_->config.speed().signed_feedback()) {
    speed_m_s_ = -std::abs(*speed_m_s_);
  }
  Odometry odometry{speed_m_s_, std::nullopt};
  if (const auto steering = inbox_.Value(map_->steering_feedback)) {
    odometry.curvature_per_m = curvature_per_m_ = map_->CurvatureOf(*steering);
  }
  return odometry;
}

Odometry Kit::MeasureSkid(double now_s) {
  const std::optional<double> speed = inbox_.Value(map_->speed_feedback);
  const std::optional<double> steering = inbox_.Value(map_->steering_feedback);
  Odometry odometry;
  if (speed && steering) {
    const Movement movement = map_->MovementOf({*speed, *steering});
    odometry = {movement.speed_m_s, {}, movement.spin_rad_s};
  }
  speed_m_s_ = odometry.speed_m_s;
  const bool moving = std::abs(speed_m_s_.value_or(kInfinity)) >= kRestSpeed ||
                      std::abs(odometry.turn_rate_rad_s.value_or(0)) >= kRestTurnRate;
  if (moving || now_s < moving_s_) moving_s_ = now_s;
  curvature_per_m_ = holding() ? demand().curvature_per_m : 0;
  return odometry;
}

bool Kit::SteeringRests(const std::vector<CanFlag>& flags, double now_s) const {
  return Standing(now_s) && inbox_.Find(flags, true) != nullptr;
}

std::string Kit::FindSilence() const {
  const Link& link = bus_->link();
  if (!bus_->Trouble().empty()) return bus_->Trouble();
  const Wire* missing = inbox_.Missing();
  if (missing == nullptr) return "";
  return fmt::format("no fresh {} comes from the kit on {}", missing->Name(), link.Address());
}

std::string Kit::FindComplaint() const {
  if (const CanFlag* flag = inbox_.Find(map_->overrides, true)) {
    return "a driver is at the controls: " + flag->wire.Name();
  }
  if (const CanFlag* flag = inbox_.Find(map_->faults, true)) {
    return "the kit reports a fault: " + flag->wire.Name();
  }
  for (const Wire& wire : {map_->speed_feedback, map_->steering_feedback}) {
    if (!inbox_.Value(wire)) return "the kit reports an impossible " + wire.Name();
  }
  return "";
}

void Kit::WatchControl(double now_s, const std::string& trouble) {
  if (const CanFlag* flag = inbox_.Find(map_->overrides, true)) {
    return HandOver("a driver took over: " + flag->wire.Name());
  }
  if (!trouble.empty()) Fail(trouble);
  const CanFlag* disabled = inbox_.Find(map_->enabled, false);
  if (disabled != nullptr && control() == Control::kEngaged) {
    const std::string reason = "the kit no longer obeys: " + disabled->wire.Name();
    // On a kit with no override flag, being disabled is the only sign that a driver took over.
    if (map_->overrides.empty()) return HandOver(reason);
    Fail(reason);
  }
  if (const CanFlag* mode = inbox_.Find(map_->modes, false);
      mode != nullptr && control() == Control::kEngaged)
    Fail(WrongMode(*mode));
  ChooseGear(now_s);
  if (!Stopping()) return;
  // Braking goes on for as long as any part of the kit may obey. Disabling the kit frees the brake,
  // so it waits until the vehicle is in park or, with no park gear, until Release is called.
  const bool deaf =
      inbox_.All(map_->enabled, false) || now_s > bus_up_s_ + map_->config.command_timeout_s();
  const bool parks = map_->gears_sent.contains(Gear::kPark);
  const bool secured = parks ? gear_ == Gear::kPark && !shifting_since_s_ : release_asked();
  if (deaf || (Standing(now_s) && secured)) LetGo();
}

bool Kit::Standing(double now_s) const { return now_s >= moving_s_ + kSettleSeconds; }

std::optional<Gear> Kit::WantedGear() const {
  if (Stopping() && map_->gears_sent.contains(Gear::kPark)) return Gear::kPark;
  if (demand().speed_m_s == 0) return std::nullopt;
  return demand().speed_m_s > 0 ? Gear::kForward : Gear::kReverse;
}

void Kit::ChooseGear(double now_s) {
  if (!inbox_.Raw(map_->gear_feedback)) return;
  if (gear_ == chosen_gear_) {
    shifting_since_s_.reset();
  } else if (!shifting_since_s_ || !Standing(now_s)) {
    if (chosen_gear_) {
      Fail(shifting_since_s_ ? "the vehicle rolled while changing gear"
                             : "the gear changed unasked");
    }
    chosen_gear_ = gear_;
    shifting_since_s_.reset();
  } else if (now_s > *shifting_since_s_ + map_->config.gear().timeout_s()) {
    Fail("the kit did not change gear in time");
  }
  // One gear change finishes before the next begins, or the throttle could open in the wrong gear.
  const std::optional<Gear> wanted = WantedGear();
  if (wanted && wanted != chosen_gear_ && Standing(now_s) && (!shifting_since_s_ || Stopping())) {
    chosen_gear_ = wanted;
    shifting_since_s_ = now_s;
  }
}

void Kit::BeginHandshake(double now_s) { handshake_s_ = now_s; }

std::string Kit::ContinueHandshake(double now_s, const std::string& hindrance) {
  if (!holding()) {
    if (inbox_.Missing() != nullptr) handshake_s_ = now_s;
    if (!hindrance.empty()) return hindrance;
    if (now_s >= handshake_s_ + kDisabledFrames / map_->config.rate_hz()) {
      TakeHold();
      chosen_gear_ = gear_;
      shifting_since_s_.reset();
    }
    return "the handshake took too long";
  }
  const CanFlag* disabled = inbox_.Find(map_->enabled, false);
  if (disabled != nullptr) return "the kit did not enable: " + disabled->wire.Name();
  const CanFlag* mode = inbox_.Find(map_->modes, false);
  return mode == nullptr ? "" : WrongMode(*mode);
}

void Kit::Send(double now_s, bool urgent) {
  if (listen_only() || !(pacer_.Due(now_s, 1 / map_->config.rate_hz()) || urgent)) return;
  outbox_.Set(map_->enable, holding());
  outbox_.Set(map_->clear_override, control() == Control::kEngaging && !holding());
  outbox_.SetRaw(map_->gear_command,
                 holding() && chosen_gear_ ? map_->gears_sent.at(*chosen_gear_) : map_->idle_gear);
  if (map_->skids()) {
    SetSkid();
  } else {
    SetSteering(now_s);
    SetSpeed(now_s);
  }
  bus_->Send(now_s, outbox_.Frames());
}

// The turn rate must fit the speed that the vehicle has, or the vehicle would leave its arc as it
// sets off or brakes.
void Kit::SetSkid() {
  const Movement& wanted = demand();
  const double measured = speed_m_s_.value_or(0);
  const double on_arc =
      holding() && std::abs(measured) >= kRestSpeed ? measured * wanted.curvature_per_m : 0;
  const KitMapping::SkidSignals signals =
      map_->SignalsOf({wanted.speed_m_s, 0,
                       MoveToward(0, on_arc + wanted.spin_rad_s, vehicle().max_turn_rate_rad_s())});
  outbox_.Set(map_->speed_command, signals.speed);
  outbox_.Set(map_->steering_command, signals.steering);
}

void Kit::SetSteering(double now_s) {
  if (!holding() || !SteeringRests(map_->overheated, now_s))
    steered_per_m_ = demand().curvature_per_m;
  outbox_.Set(map_->steering_command, map_->SteeringOf(steered_per_m_));
}

void Kit::SetSpeed(double now_s) {
  double speed = demand().speed_m_s;
  if (map_->gear_command) {
    speed = gear_ == WantedGear() && !shifting_since_s_ ? std::abs(speed) : 0;
  } else if (speed * speed_m_s_.value_or(0) < 0 && std::abs(*speed_m_s_) >= kRestSpeed) {
    speed = 0;
  }
  if (map_->speed_command) return outbox_.Set(map_->speed_command, speed * map_->SpeedScale());

  std::optional<double> along_gear = speed_m_s_;
  if (along_gear && reversing_) along_gear = -*along_gear;
  SpeedLoop::Shares shares = speed_loop_.Step(now_s, speed, along_gear);
  if (!holding()) shares = {};
  outbox_.Set(map_->throttle, Position(map_->config.pedals().throttle(), shares.throttle));
  outbox_.Set(map_->brake, Position(map_->config.pedals().brake(), shares.brake));
}

}  // namespace screeway
