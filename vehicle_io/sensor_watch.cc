#include "vehicle_io/sensor_watch.h"

namespace screeway {
namespace {

void Blame(const std::string& name, const std::string& trouble, VehicleState& state) {
  auto& devices = *state.mutable_devices();
  const auto known = std::find_if(devices.begin(), devices.end(),
                                  [&](const DeviceState& device) { return device.name() == name; });
  DeviceState& device = known != devices.end() ? *known : *devices.Add();
  device.set_name(name);
  if (device.trouble().empty()) device.set_trouble(trouble);
}

}  // namespace

SensorWatch::SensorWatch(const Config& config)
    : scan_patience_s_(config.obstacle_voter().max_scan_age_s()),
      pose_patience_s_(config.controller().max_pose_age_s()) {}

void SensorWatch::Filter(double now_s, Readings& readings) {
  if (!readings.scans.empty() || scan_heard_s_ > now_s) scan_heard_s_ = now_s;
  if (!readings.poses.empty() || pose_heard_s_ > now_s) pose_heard_s_ = now_s;
  std::erase_if(readings.scans, [&](const Scan& scan) {
    const bool repeats = freezes_[scan.sensor()].Repeats(scan);
    if (!repeats) measured_s_[scan.sensor()] = now_s;
    frozen_ = repeats && std::ranges::none_of(measured_s_, [&](const auto& lidar) {
                return lidar.first != scan.sensor() && now_s - lidar.second < scan_patience_s_;
              });
    return repeats;
  });
}

void SensorWatch::AddTrouble(double now_s, VehicleState& state) const {
  // The votes expire before these time-outs, which only name the cause. A frozen lidar is a fault
  // already, so it is reported as silent sooner.
  Blame("lidar",
        now_s - scan_heard_s_ > (frozen_ ? 0.5 : 2) * scan_patience_s_ ? "no scans are coming"
        : frozen_                                                      ? "it repeats one scan"
                                                                       : "",
        state);
  Blame("positioning", now_s - pose_heard_s_ > 2 * pose_patience_s_ ? "no poses are coming" : "",
        state);
}

}  // namespace screeway
