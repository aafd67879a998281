#include "vehicle_io/hardware/pose_devices.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/io/log.h"
#include "common/io/words.h"
#include "common/vehicle/lidar_models.h"
#include "common/vehicle/pose_history.h"
#include "vehicle_io/fix_message.h"

namespace screeway {
namespace {

constexpr auto kGnss = PositioningConfig::DEVICE_GNSS;
constexpr auto kSecond = PositioningConfig::DEVICE_SECOND;
constexpr auto kAutopilot = PositioningConfig::DEVICE_AUTOPILOT;
constexpr auto kLidar = PositioningConfig::DEVICE_LIDAR;

PositioningConfig PositioningOf(const Config& config) {
  PositioningConfig positioning = config.positioning();
  positioning.set_use_gnss(UsesGnss(config));
  return positioning;
}

}  // namespace

bool UsesGnss(const Config& config) {
  if (config.positioning().has_use_gnss()) return config.positioning().use_gnss();
  return config.ros2().odometry().empty() || config.actuation().has_mavlink() ||
         !(config.ros2().fix() + config.nmea().address()).empty();
}

PoseDevices::PoseDevices(const Config& config, bool has_autopilot, RosRobot* ros)
    : estimator_(PositioningOf(config)), lidar_axes_(MountOf(config.rangefinder()).linear()) {
  const NmeaConfig& nmea = config.nmea();
  if (nmea.address().starts_with(kRosScheme))
    throw InputError(
        "nmea.address is for a receiver's own port; name a NavSatFix topic as ros2.fix");
  if (!nmea.address().empty()) receivers_.emplace(kGnss, nmea.address());
  if (!nmea.second_address().empty()) receivers_.emplace(kSecond, nmea.second_address());
  const PositioningConfig& chosen = config.positioning();
  if (ros != nullptr) ros_.emplace(*ros, chosen);
  std::map<DeviceChoice::Device, bool> has{
      {PositioningConfig::DEVICE_AUTO, true},
      {kGnss, receivers_.contains(kGnss)},
      {kSecond, receivers_.contains(kSecond)},
      {kAutopilot, has_autopilot},
      {kLidar, !IsOnRos(config.rangefinder())},
      {PositioningConfig::DEVICE_FIX, !config.ros2().fix().empty()},
      {PositioningConfig::DEVICE_IMU, !config.ros2().imu().empty()},
      {PositioningConfig::DEVICE_ODOMETRY, !config.ros2().odometry().empty()}};
  const bool has_fixes = has[kGnss] || has_autopilot || has[PositioningConfig::DEVICE_FIX];
  if (!has_fixes && (UsesGnss(config) || !has[PositioningConfig::DEVICE_ODOMETRY])) {
    throw InputError(
        "give nmea.address, for a GNSS/INS, or actuation.mavlink, for an autopilot, or on ROS 2 "
        "ros2.fix or ros2.odometry");
  }
  for (const auto& [key, device] : {std::pair("position_from", chosen.position_from()),
                                    {"heading_from", chosen.heading_from()},
                                    {"attitude_from", chosen.attitude_from()}}) {
    const bool locates = device != kLidar && device < PositioningConfig::DEVICE_IMU;
    const bool lacking = !has[device] || (std::string_view(key) == "position_from"
                                              ? !locates
                                              : device == PositioningConfig::DEVICE_FIX);
    if (!lacking) continue;
    throw InputError(
        fmt::format("positioning.{} is {}, but no such device is configured that could give it",
                    key, PlainName(PositioningConfig::Device_Name(device))));
  }
  if (config.ntrip().address().empty()) return;
  if (!receivers_.contains(kGnss)) throw InputError("ntrip needs a receiver at nmea.address");
  ntrip_ = std::make_unique<NtripClient>(config.ntrip());
}

void PoseDevices::Listen(double now_s, double epoch_s, const ActuatorReport& actuator,
                         const std::deque<ImuSample>& imu) {
  for (auto& [device, receiver] : receivers_) Add(now_s, device, receiver.Poll(now_s));
  Add(now_s, kAutopilot, {actuator.fixes, actuator.fixes});
  const auto on_vehicle = [this](const std::array<float, 3>& vector) -> Eigen::Vector3d {
    return lidar_axes_ * Eigen::Vector3d(vector[0], vector[1], vector[2]);
  };
  for (const ImuSample& sample : imu) {
    tilt_.Add(sample.sensor_time_s, on_vehicle(sample.turn_rates_rad_s),
              on_vehicle(sample.acceleration_g), estimator_.Speed(now_s));
    if (const std::optional<Fix> fix = tilt_.Report())
      estimator_.Add(*fix, std::min(sample.arrival_s - epoch_s, now_s), kLidar);
  }
  if (ros_) {
    for (const Fix& fix : ros_->Listen(estimator_)) fixes_.push_back(ToMessage(fix, now_s));
  }
  if (ntrip_) PassCorrections(now_s);
}

void PoseDevices::Add(double now_s, DeviceChoice::Device device, const NmeaDevice::Heard& heard) {
  for (const Fix& fix : heard.sentences) {
    if (estimator_.Add(fix, now_s, device).position) locating_ = device;
  }
  for (const Fix& fix : heard.epochs) {
    if (!fix.position) continue;
    if (device == kGnss) last_position_ = fix;
    if (device == locating_) fixes_.push_back(ToMessage(fix, now_s));
  }
}

// Without corrections the fix gets worse, which positioning.min_quality judges. So NTRIP trouble is
// only logged.
void PoseDevices::PassCorrections(double now_s) {
  receivers_.at(kGnss).Send(ntrip_->Poll(now_s, last_position_));
  const std::string& trouble = ntrip_->trouble();
  if (trouble == NtripClient::kNothingYet || trouble == ntrip_trouble_) return;
  ntrip_trouble_ = trouble;
  LogWarning(trouble.empty() ? "RTK corrections are coming now" : "no RTK corrections: " + trouble);
}

std::string PoseDevices::Trouble(double now_s) const {
  for (const auto& [device, receiver] : receivers_) {
    if (std::string trouble = receiver.Trouble(now_s); !trouble.empty()) return trouble;
  }
  return ros_ ? ros_->Trouble() : "";
}

}  // namespace screeway
