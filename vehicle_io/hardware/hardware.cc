#include "vehicle_io/hardware/hardware.h"

#include <thread>

#include "common/input_error.h"
#include "common/io/log.h"
#include "vehicle_io/fix_message.h"

namespace screeway {
namespace {

// Less than the launcher waits.
constexpr double kLongestStopSeconds = 8;
// Slower than this, an autopilot's yaw rate says little of its steering.
constexpr double kSteerageSpeed = 0.8;

}  // namespace

Hardware::Hardware(const Config& config, Use use)
    : lidar_(config.rangefinder()), estimator_(config.positioning()) {
  if (!config.nmea().address().empty())
    nmea_ = std::make_unique<NmeaDevice>(config.nmea().address());
  if (config.actuation().has_mavlink() || config.actuation().has_can()) {
    ActuatorOptions options;
    options.listen_only = use == Use::kListen;
    actuator_ = OpenActuator(config.actuation(), config.vehicle(), std::move(options));
  }
  if (!nmea_ && !(actuator_ && actuator_->Traits().gives_fixes)) {
    throw InputError("give nmea.address, for a GNSS/INS, or actuation.mavlink, for an autopilot");
  }
  for (const char* name : {"lidar", "positioning", "actuation"}) {
    DeviceState& device = *state_.add_devices();
    device.set_name(name);
    device.set_trouble("it has not been heard yet");
  }
}

Hardware::~Hardware() {
  if (!actuator_ || !epoch_s_) return;
  actuator_->Release(now_s_);
  for (const double end_s = SteadyTime() + kLongestStopSeconds; SteadyTime() < end_s;) {
    Listen();
    if (!report_.stopping) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  LogWarning("the vehicle was told to stop, but has not said that it stands");
}

void Hardware::Listen() {
  if (!epoch_s_) return;
  now_s_ = SteadyTime() - *epoch_s_;
  const auto publish = [this](const std::vector<Fix>& fixes) {
    for (const Fix& fix : fixes) {
      if (fix.position) fixes_.push_back(ToMessage(fix, now_s_));
    }
  };
  if (actuator_) report_ = actuator_->Poll(now_s_);
  // A GNSS/INS of its own, if there is one, takes the autopilot's place.
  const NmeaDevice::Heard heard =
      nmea_ ? nmea_->Poll(now_s_) : NmeaDevice::Heard{report_.fixes, report_.fixes};
  for (const Fix& fix : heard.sentences) estimator_.Add(fix, now_s_);
  publish(heard.epochs);
  if (obeys_ && (report_.control == Control::kHandedOver || report_.control == Control::kFailed))
    EndArming(report_.reason);
}

void Hardware::StopAtOnce() {
  obeys_ = false;
  if (!actuator_) return;
  actuator_->Release(now_s_);
  actuator_->Poll(now_s_);
}

BridgeMemory Hardware::Memory() const {
  BridgeMemory memory;
  memory.set_epoch_s(epoch_s_.value_or(0));
  if (state_.has_origin()) *memory.mutable_origin() = state_.origin();
  if (const auto datum_m = estimator_.datum_m()) memory.set_altitude_m(*datum_m);
  return memory;
}

Readings Hardware::Read(double now_s) {
  // A tick is never early, so the earliest of them tells the truth.
  epoch_s_ = std::min(epoch_s_.value_or(kInfinity), SteadyTime() - now_s);
  Readings readings;
  readings.scans = lidar_.Take(*epoch_s_);
  Listen();
  readings.fixes = std::exchange(fixes_, {});
  estimator_.Add(report_.odometry, now_s_);
  PoseEstimate estimate = estimator_.Estimate(now_s_);
  if (estimate.pose) {
    if (report_.connected) estimate.pose->set_curvature_per_m(report_.assumed_curvature_per_m);
    readings.poses.push_back(*estimate.pose);
  }
  if (estimator_.frame()) *state_.mutable_origin() = ToGeoPoint(estimator_.frame()->origin());
  readings.pose_offset_m = estimator_.offset_m();
  state_.set_steering_obeys(report_.control == Control::kEngaged &&
                            report_.odometry.curvature_per_m &&
                            (actuator_->Traits().steers_at_rest ||
                             std::abs(report_.odometry.speed_m_s.value_or(0)) > kSteerageSpeed));
  NoteTrouble(estimate.reason);
  return readings;
}

void Hardware::NoteTrouble(const std::string& pose_trouble) {
  const std::string nmea_trouble = nmea_ ? nmea_->Trouble(now_s_) : "";
  // A kit keeps an override or a fault until a handshake clears it, so those must not bar arming.
  // The actuator itself refuses to drive while they last.
  const std::string actuator_trouble = report_.connected ? "" : report_.trouble;
  const std::array troubles{lidar_.Trouble(now_s_),
                            nmea_trouble.empty() ? pose_trouble : nmea_trouble,
                            actuator_ ? actuator_trouble : "none is configured"};
  for (int k = 0; k < state_.devices_size(); ++k) {
    DeviceState& device = *state_.mutable_devices(k);
    device.set_trouble(troubles.at(k));
    if (obeys_ && !device.trouble().empty()) EndArming(device.name() + ": " + device.trouble());
  }
}

void Hardware::NoteArming(std::uint64_t arming) {
  const std::optional<std::uint64_t> before = std::exchange(arming_, arming);
  if (before == arming) return;
  obeys_ = false;
  if (arming == 0) return;
  if (!before) return EndArming("the bridge to the vehicle was restarted");
  for (const DeviceState& device : state_.devices()) {
    if (!device.trouble().empty()) return EndArming(device.name() + ": " + device.trouble());
  }
  actuator_->Engage(now_s_);
  obeys_ = true;
}

// Once engaged, the brakes stay ours while disarmed, so that the vehicle is held on a slope.
void Hardware::Actuate(double /*now_s*/, double speed, double curvature) {
  if (obeys_) {
    actuator_->Drive(now_s_, speed, curvature);
  } else if (actuator_) {
    actuator_->Stop(now_s_);
  }
}

void Hardware::EndArming(const std::string& why) {
  obeys_ = false;
  state_.set_ended_arming(arming_.value_or(0));
  state_.set_ended_because(why);
}

}  // namespace screeway
