// What moves the vehicle: an autopilot or a drive-by-wire kit.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "vehicle_io/links/link.h"
#include "vehicle_io/positioning/fix.h"

namespace screeway {

class ActuationConfig;
class Config;
class VehicleConfig;

struct Movement {
  double speed_m_s = 0;  // Negative in reverse.
  double curvature_per_m = 0;
  double spin_rad_s = 0;  // Skid steering's turn rate, added to that of the arc.

  double turn_rate_rad_s() const { return speed_m_s * curvature_per_m + spin_rad_s; }
  bool moves() const { return speed_m_s != 0 || spin_rad_s != 0; }
};

// Only Engage leads to kEngaging, and only kEngaging to kEngaged.
enum class Control {
  kReleased,
  kEngaging,
  kEngaged,     // Drive is obeyed in this state alone.
  kHandedOver,  // A person took over: an override, a change of mode, disarming.
  kFailed,      // A refused handshake, a fault, a failsafe, lost feedback.
};

struct ActuatorReport {
  bool connected = false;  // Every message that driving needs is fresh.
  Control control = Control::kReleased;
  std::string reason;  // For kHandedOver and kFailed.
  // The actuator is still braking, after Release or a failure. Before exiting, poll until this is
  // false, with a time-out: without feedback it stays true.
  bool stopping = false;
  std::string trouble;  // What stands in the way of driving now; empty if nothing.
  // The latest values; absent once they are stale. An autopilot's curvature is its yaw rate over
  // its speed, and so is absent near rest.
  Odometry odometry;
  // The curvature for the pose, never absent: as measured, or else predicted from the commands
  // since the last measurement.
  double assumed_curvature_per_m = 0;
  // The kit is not turning the wheels of the standing vehicle, to spare its motor.
  bool steering_rests = false;
  // An autopilot's fixes since the last poll: one for each attitude and one for each position.
  // Their clock restarts when the autopilot does.
  std::vector<Fix> fixes;
};

struct ActuatorTraits {
  // The device steers a standing vehicle, and measures the steering.
  bool steering_shows_at_rest = false;
  bool gives_fixes = false;
  double command_period_s = 0;
  double feedback_timeout_s = 0;
  // If this computer dies, the vehicle keeps its last command for this long, and then may brake.
  double holds_command_s = 0;
  bool brakes_when_abandoned = false;
};

struct MessageRate {
  std::string name;
  double rate_hz = 0;    // Over the last two seconds.
  double needed_hz = 0;  // Below this rate the message counts as lost.
};

// What `doctor` says of a device, or of one of its own settings.
struct SettingCheck {
  bool sound = true;
  std::string finding;
  bool is_remark = false;  // The finding is information, and neither a pass nor a fault.
};

inline SettingCheck Remark(std::string text) { return {true, std::move(text), true}; }

// No call blocks or throws. Call Poll at 50 Hz or more: it reads, and sends what is due.
class Actuator {
 public:
  virtual ~Actuator() = default;

  virtual ActuatorReport Poll(double now_s) = 0;

  // The operator has armed: one handshake begins, which needs a vehicle at rest and ends in
  // kEngaged or with a reason. Does nothing while engaging or engaged.
  virtual void Engage(double now_s) = 0;
  // The movement is clamped to the vehicle's limits. The vehicle stops unless Drive is called again
  // within 0.25 s.
  virtual void Drive(double now_s, Movement movement) = 0;
  // Brakes at once along the present arc, and stays engaged.
  virtual void Stop(double now_s) = 0;
  // Brakes at once, and at rest gives up control: HOLD on an autopilot, park and disable on a kit.
  // kHandedOver and kFailed stay as they are.
  virtual void Release(double now_s) = 0;

  virtual ActuatorTraits Traits() const = 0;
  virtual std::vector<MessageRate> Rates(double now_s) const = 0;
  // Compares the settings that have been read from the device with the configuration.
  virtual std::vector<SettingCheck> CheckSettings(const Config& /*config*/) const { return {}; }
};

struct ActuatorOptions {
  // If set, Engage fails. No CAN frame is sent, and an autopilot is only asked for its reports.
  bool listen_only = false;
  // A DBC file with a relative name is looked for here, and then among the shipped ones.
  std::filesystem::path folder;
  // Used in place of the configured address, if given.
  std::unique_ptr<Link> link;
};

// Throws InputError unless the configuration names exactly one actuator, on MAVLink or on CAN.
void RequireMavlinkOrCan(const ActuationConfig& config);

// Throws InputError for a bad configuration, but not for an absent device.
std::unique_ptr<Actuator> OpenActuator(const ActuationConfig& config, const VehicleConfig& vehicle,
                                       ActuatorOptions options = {});

}  // namespace screeway
