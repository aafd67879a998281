#pragma once

#include "proto/bridge.pb.h"
#include "vehicle_io/positioning/fix.h"

namespace screeway {

// The fix must have a position.
inline GnssFix ToMessage(const Fix& fix, double time_s) {
  static_assert(static_cast<int>(FixQuality::kRtkFixed) == GnssFix::QUALITY_RTK_FIXED);
  GnssFix message;
  message.set_time_s(time_s);
  message.set_lat_deg(fix.position->lat_deg);
  message.set_lon_deg(fix.position->lon_deg);
  if (fix.quality) message.set_quality(static_cast<GnssFix::Quality>(*fix.quality));
  if (fix.altitude_m) message.set_altitude_m(*fix.altitude_m);
  if (fix.speed_m_s) message.set_speed_m_s(*fix.speed_m_s);
  if (fix.course_rad) message.set_course_rad(*fix.course_rad);
  if (fix.heading_rad) message.set_heading_rad(*fix.heading_rad);
  return message;
}

}  // namespace screeway
