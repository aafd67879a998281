#pragma once

#include <map>
#include <utility>

#include "vehicle_io/actuation/actuator.h"
#include "vehicle_io/actuation/mavlink/messages.h"
#include "vehicle_io/actuation/pacing.h"

namespace screeway::mavlink {

// The reports that an autopilot must stream, and what they say of the vehicle's motion.
class Telemetry {
 public:
  Telemetry(double rate_hz, double timeout_s);

  // Takes any message of the autopilot's, and returns the fix that is in it.
  std::optional<Fix> Hear(double now_s, const Message& message);
  // Whether the autopilot's clock has jumped back since the last call.
  bool TakeRestart() { return std::exchange(restarted_, false); }

  // A request, without its target, for each stream that is slower than it should be.
  std::vector<CommandLong> Requests(double now_s) const;
  bool HeartBeats(double now_s) const;
  // The name of a stream that driving needs and that has ceased; empty if there is none.
  std::string Missing(double now_s) const;
  std::vector<MessageRate> Rates(double now_s) const;

  Odometry Measured(double now_s) const;
  // The last speed, however old, and its age.
  double speed_m_s() const { return speed_m_s_; }
  double yaw_rate_rad_s() const { return yaw_rate_rad_s_; }
  double SpeedAge(double now_s) const;

 private:
  struct Stream {
    std::string name;
    double rate_hz;
    double timeout_s;
    Arrivals arrivals = {};
  };

  bool Fresh(double now_s, const Spec& spec) const;
  double DeviceTime(std::uint32_t boot_ms);
  std::optional<Fix> FixOf(const Attitude& attitude);
  Fix FixOf(double now_s, const GlobalPositionInt& position);

  std::map<std::uint32_t, Stream> streams_;
  std::optional<std::int64_t> clock_ms_;
  bool restarted_ = false;
  std::uint8_t fix_type_ = 0;
  double heading_rad_ = 0;
  double yaw_rate_rad_s_ = 0;
  double speed_m_s_ = 0;
};

}  // namespace screeway::mavlink
