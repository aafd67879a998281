#include "vehicle_io/actuation/simulated/simulated_kit.h"

#include "common/arcs.h"
#include "proto/config.pb.h"
#include "vehicle_io/actuation/can/kit_mapping.h"
#include "vehicle_io/actuation/can/slcan.h"

namespace screeway {
namespace {

constexpr double kShiftSeconds = 0.3;
// At rest, the steering motor overheats after turning for kOverheatSeconds. It relaxes when its
// command has not changed for kRelaxSeconds, and the wheels spring back to kSprungShare of their
// angle.
constexpr double kOverheatSeconds = 20;
constexpr double kRelaxSeconds = 10;
constexpr double kSprungShare = 0.7;
// Accelerations in m/s2 that the mapping does not know of: drag, and the creep of an automatic
// gearbox.
constexpr double kDrag = 0.15;
constexpr double kCreep = 0.4;

class SimulatedKit : public SimulatedActuator {
 public:
  SimulatedKit(const CanConfig& config, const VehicleConfig& vehicle, std::unique_ptr<Link> link,
               const std::filesystem::path& folder)
      : map_(config, vehicle, folder),
        vehicle_(vehicle),
        link_(std::move(link)),
        right_bitrate_(SlcanBitrate(config.bitrate_kbit_s())),
        inbox_(map_.sent, config.command_timeout_s()),
        outbox_(map_.read),
        gear_(map_.gears_read.contains(Gear::kPark) ? Gear::kPark : Gear::kForward) {}

  Movement Step(double now_s, const Movement& body, const Fix& fix) override {
    const double seconds = std::clamp(now_s - std::exchange(stepped_s_, now_s), 0.0, 0.1);
    Supervise(inbox_.Hear(now_s, ServeAdapter(now_s)));
    Shift(now_s, body);
    if (enabled_ && map_.skids()) {
      demand_ = map_.MovementOf({Command(map_.speed_command), Command(map_.steering_command)});
    } else if (enabled_) {
      demand_.speed_m_s = map_.speed_command ? CommandedSpeed() : PedalledSpeed(seconds, body, fix);
      Steer(seconds, body);
    } else {
      demand_ = driver_.value_or(Movement{0, demand_.curvature_per_m});
    }
    Report(now_s, body);
    return demand_;
  }

  void Override(std::optional<Movement> driver) override { driver_ = driver; }

 private:
  bool OnBus() const { return open_ && bitrate_ == right_bitrate_; }

  // Plays the slcan adapter, and returns the frames that reach the bus.
  std::vector<CanFrame> ServeAdapter(double now_s) {
    std::vector<CanFrame> frames;
    std::string answers;
    for (const std::string& line : TakeSlcanLines(pending_, link_->Read(now_s))) {
      const std::optional<CanFrame> frame = ParseSlcanLine(line);
      if (frame && open_) {
        if (OnBus()) frames.push_back(*frame);
        answers += frame->extended ? "Z\r" : "z\r";
      } else if (line == (open_ ? "C" : "O")) {
        open_ = !open_;
        answers += '\r';
      } else if (line.starts_with('S') && !open_) {
        bitrate_ = line;
        answers += '\r';
      } else {
        answers += '\a';
      }
    }
    if (!answers.empty()) link_->Write(now_s, answers);
    return frames;
  }

  void Supervise(bool counted_in_order) {
    const bool sound = counted_in_order && inbox_.Missing() == nullptr &&
                       std::ranges::all_of(map_.constants, [&](const auto& constant) {
                         return inbox_.Raw(constant.first) == constant.second;
                       });
    const bool asked = inbox_.All(map_.enable, true);
    if (sound && inbox_.All(map_.enable, false)) {
      may_enable_ = true;
      fault_ = false;
      if (inbox_.All(map_.clear_override, true)) overridden_ = false;
    }
    fault_ |= enabled_ && !sound;
    overridden_ |= driver_.has_value();
    if (asked && std::exchange(may_enable_, false)) enabled_ = true;
    enabled_ &= asked && sound && !fault_ && !overridden_;
  }

  void Shift(double now_s, const Movement& body) {
    if (!map_.gear_command) return;
    const bool standing = std::abs(body.speed_m_s) < kRestSpeed;
    if (driver_ && !standing) gear_ = body.speed_m_s > 0 ? Gear::kForward : Gear::kReverse;
    const std::optional<Gear> asked = GearOf(map_.gears_sent, inbox_.Raw(map_.gear_command));
    shifting_ = enabled_ && asked && asked != gear_;
    fault_ |= shifting_ && !standing;
    if (!shifting_ || !standing) {
      steady_s_ = now_s;
    } else if (now_s >= steady_s_ + kShiftSeconds) {
      gear_ = *asked;
    }
  }

  void Steer(double seconds, const Movement& body) {
    const double asked = map_.CurvatureOf(Command(map_.steering_command));
    const bool standing = std::abs(body.speed_m_s) < kRestSpeed;
    const bool turning =
        std::exchange(last_curvature_, body.curvature_per_m) != body.curvature_per_m;
    heat_s_ = std::max(heat_s_ + (standing && turning ? seconds : -seconds / 4), 0.0);
    held_s_ = std::exchange(asked_, asked) == asked && standing ? held_s_ + seconds : 0;
    if (map_.config.steering().at_rest() || !standing)
      demand_.curvature_per_m = (Relaxed() ? kSprungShare : 1) * asked;
  }

  bool Relaxed() const { return !map_.relaxed.empty() && held_s_ > kRelaxSeconds; }

  double Command(const Wire& wire) const { return wire.signal->ValueOf(*inbox_.Raw(wire)); }
  double Direction() const {
    return shifting_ || gear_ == Gear::kPark ? 0 : gear_ == Gear::kForward ? 1 : -1;
  }
  double CommandedSpeed() const {
    return Direction() * Command(map_.speed_command) / map_.SpeedScale();
  }

  double Effect(const Wire& wire, const CanConfig::Pedal& pedal) const {
    const double share = (Command(wire) - pedal.released()) / (pedal.full() - pedal.released());
    return std::max(share, 0.0) * pedal.full_m_s2();
  }

  double PedalledSpeed(double seconds, const Movement& body, const Fix& fix) const {
    if (gear_ == Gear::kPark) return 0;
    // The body lags behind the demanded speed, but by no more than `lead`.
    const double lead = vehicle_.braking_m_s2() * (vehicle_.actuator_lag_s() + 2 * seconds);
    const double speed = MoveToward(body.speed_m_s, demand_.speed_m_s, lead);
    const double push =
        Direction() * (kCreep + Effect(map_.throttle, map_.config.pedals().throttle())) +
        kGravity * std::sin(fix.pitch_rad.value_or(0));
    const double hold = kDrag + Effect(map_.brake, map_.config.pedals().brake());
    const double next = MoveToward(speed + push * seconds, 0, hold * seconds);
    const double limit =
        std::abs(next) > std::abs(speed) ? vehicle_.acceleration_m_s2() : vehicle_.braking_m_s2();
    return MoveToward(speed, next, limit * seconds);
  }

  void Report(double now_s, const Movement& body) {
    const bool is_signed = map_.config.speed().signed_feedback();
    const auto [speed, steering] =
        map_.skids()
            ? map_.SignalsOf(body)
            : KitMapping::SkidSignals{
                  (is_signed ? body.speed_m_s : std::abs(body.speed_m_s)) * map_.SpeedScale(),
                  map_.SteeringOf(body.curvature_per_m)};
    outbox_.Set(map_.speed_feedback, speed);
    outbox_.Set(map_.steering_feedback, steering);
    outbox_.Set(map_.modes, true);
    outbox_.Set(map_.overheated, heat_s_ > kOverheatSeconds);
    outbox_.Set(map_.relaxed, Relaxed());
    if (map_.gear_feedback) outbox_.SetRaw(map_.gear_feedback, map_.gears_read.at(gear_));
    // Flags that are set are written last, since several flags may be values of one signal.
    for (const bool set : {false, true}) {
      if (enabled_ == set) outbox_.Set(map_.enabled, set);
      if (fault_ == set) outbox_.Set(map_.faults, set);
      if (overridden_ == set) outbox_.Set(map_.overrides, set);
    }
    std::string lines;
    for (const CanFrame& frame : outbox_.Frames()) lines += SlcanLine(frame);
    if (OnBus()) link_->Write(now_s, lines);
  }

  const KitMapping map_;
  VehicleConfig vehicle_;
  std::unique_ptr<Link> link_;
  std::string pending_;
  std::string right_bitrate_;
  std::string bitrate_;
  bool open_ = false;
  Inbox inbox_;
  Outbox outbox_;
  bool may_enable_ = false;
  bool enabled_ = false;
  bool fault_ = false;
  bool overridden_ = false;
  Gear gear_;
  bool shifting_ = false;
  double steady_s_ = 0;
  double stepped_s_ = kInfinity;
  double heat_s_ = 0;
  double held_s_ = 0;
  double asked_ = 0;
  double last_curvature_ = 0;
  Movement demand_;
  std::optional<Movement> driver_;
};

}  // namespace

std::unique_ptr<SimulatedActuator> SimulateKit(const CanConfig& config,
                                               const VehicleConfig& vehicle,
                                               std::unique_ptr<Link> link,
                                               const std::filesystem::path& folder) {
  return std::make_unique<SimulatedKit>(config, vehicle, std::move(link), folder);
}

}  // namespace screeway
