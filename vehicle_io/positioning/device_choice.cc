#include "vehicle_io/positioning/device_choice.h"

namespace screeway {

DeviceChoice::DeviceChoice(const PositioningConfig& config)
    : position_{config.position_from()},
      heading_{config.heading_from()},
      attitude_{config.attitude_from()},
      yaw_rate_{config.heading_from() == PositioningConfig::DEVICE_LIDAR
                    ? PositioningConfig::DEVICE_LIDAR
                    : PositioningConfig::DEVICE_AUTO} {}

bool DeviceChoice::Part::Offer(Device from, bool reported) {
  if (reported && !named && (device == PositioningConfig::DEVICE_AUTO || from < device))
    device = from;
  return from == device;
}

void DeviceChoice::Filter(Device device, Fix& fix) {
  if (!position_.Offer(device, fix.position || fix.quality || fix.speed_m_s)) {
    fix.position.reset();
    fix.quality.reset();
    fix.altitude_m = fix.speed_m_s = fix.course_rad = std::nullopt;
  }
  if (!heading_.Offer(device, fix.heading_rad.has_value())) fix.heading_rad.reset();
  const bool whole = fix.pitch_rad && fix.roll_rad;
  if (!attitude_.Offer(device, whole) || !whole) fix.pitch_rad = fix.roll_rad = std::nullopt;
  if (!yaw_rate_.Offer(device, fix.yaw_rate_rad_s.has_value())) fix.yaw_rate_rad_s.reset();
}

}  // namespace screeway
