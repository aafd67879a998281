#include "vehicle_io/actuation/mavlink/telemetry.h"

#include "vehicle_io/positioning/compass.h"

namespace screeway::mavlink {
namespace {

// Only the heartbeat tells of a change of mode, and unless asked it comes once a second.
constexpr double kHeartbeatHz = 10;
constexpr double kGpsHz = 5;
constexpr double kSlowTimeoutSeconds = 2.5;
constexpr double kFairShareOfRate = 0.7;
// Messages overtake each other by less than this.
constexpr std::int32_t kMaxDisorderMs = 1000;
// Below this speed, the yaw rate over the speed is mostly noise.
constexpr double kMinSpeedForCurvature = 0.3;

FixQuality QualityOf(std::uint8_t fix_type) {
  constexpr std::array kQualities = {
      FixQuality::kDeadReckoning, FixQuality::kDeadReckoning, FixQuality::kDeadReckoning,
      FixQuality::kSingle,        FixQuality::kDifferential,  FixQuality::kRtkFloat,
      FixQuality::kRtkFixed,      FixQuality::kSingle,        FixQuality::kDifferential};
  return fix_type < kQualities.size() ? kQualities[fix_type] : FixQuality::kSingle;
}

}  // namespace

Telemetry::Telemetry(double rate_hz, double timeout_s) {
  const auto add = [&](const Spec& spec, double stream_hz, double stream_timeout_s) {
    streams_.emplace(spec.id, Stream{spec.name, stream_hz, stream_timeout_s});
  };
  add(Heartbeat::kSpec, kHeartbeatHz, kSlowTimeoutSeconds);
  add(GpsRawInt::kSpec, kGpsHz, kSlowTimeoutSeconds);
  add(Attitude::kSpec, rate_hz, timeout_s);
  add(GlobalPositionInt::kSpec, rate_hz, timeout_s);
}

std::optional<Fix> Telemetry::Hear(double now_s, const Message& message) {
  std::optional<Fix> fix;
  if (const auto* gps = std::get_if<GpsRawInt>(&message)) fix_type_ = gps->fix_type;
  if (const auto* position = std::get_if<GlobalPositionInt>(&message))
    fix = FixOf(now_s, *position);
  if (const auto* attitude = std::get_if<Attitude>(&message)) {
    fix = FixOf(*attitude);
    if (!fix) return fix;
  }
  const auto stream = streams_.find(std::visit([](auto& kind) { return kind.kSpec.id; }, message));
  if (stream != streams_.end()) stream->second.arrivals.Note(now_s);
  return fix;
}

std::optional<Fix> Telemetry::FixOf(const Attitude& attitude) {
  if (!std::isfinite(attitude.roll + attitude.pitch + attitude.yaw + attitude.yaw_rate)) return {};
  Fix fix;
  fix.device_time_s = DeviceTime(attitude.boot_ms);
  fix.heading_rad = heading_rad_ = WrapAngle(kPi / 2 - attitude.yaw);
  fix.pitch_rad = -attitude.pitch;
  fix.roll_rad = attitude.roll;
  fix.yaw_rate_rad_s = yaw_rate_rad_s_ = -attitude.yaw_rate;
  return fix;
}

Fix Telemetry::FixOf(double now_s, const GlobalPositionInt& position) {
  Fix fix;
  fix.device_time_s = DeviceTime(position.boot_ms);
  if (position.heading_cdeg <= 36000) {
    heading_rad_ = FromCompass(position.heading_cdeg / 100.0);
  }
  const Vec2 velocity{position.east_cm_s / 100.0, position.north_cm_s / 100.0};
  speed_m_s_ = Dot(velocity, Direction(heading_rad_));

  const Geodetic place{position.lat_e7 / 1e7, position.lon_e7 / 1e7};
  fix.quality = FixQuality::kNone;
  // An autopilot that does not know where it is sends zeros.
  if ((position.lat_e7 == 0 && position.lon_e7 == 0) || std::abs(place.lat_deg) > 90 ||
      std::abs(place.lon_deg) > 180) {
    return fix;
  }
  fix.quality = QualityOf(Fresh(now_s, GpsRawInt::kSpec) ? fix_type_ : 0);
  fix.position = place;
  fix.altitude_m = position.altitude_mm / 1000.0;
  fix.speed_m_s = Norm(velocity);
  if (*fix.speed_m_s > 0) fix.course_rad = Bearing(velocity);
  return fix;
}

double Telemetry::DeviceTime(std::uint32_t boot_ms) {
  const auto step_ms =
      static_cast<std::int32_t>(boot_ms - static_cast<std::uint32_t>(clock_ms_.value_or(boot_ms)));
  const bool restarted = step_ms < -kMaxDisorderMs;
  restarted_ |= restarted;
  clock_ms_ = restarted ? boot_ms : clock_ms_.value_or(boot_ms) + step_ms;
  return static_cast<double>(*clock_ms_) / 1000;
}

std::vector<CommandLong> Telemetry::Requests(double now_s) const {
  std::vector<CommandLong> requests;
  for (const auto& [id, stream] : streams_) {
    if (stream.arrivals.RateHz(now_s) >= kFairShareOfRate * stream.rate_hz &&
        stream.arrivals.Age(now_s) <= stream.timeout_s) {
      continue;
    }
    requests.push_back(
        {{static_cast<float>(id), static_cast<float>(1e6 / stream.rate_hz)}, kSetInterval});
  }
  return requests;
}

bool Telemetry::Fresh(double now_s, const Spec& spec) const {
  const Stream& stream = streams_.at(spec.id);
  return stream.arrivals.Age(now_s) <= stream.timeout_s;
}

bool Telemetry::HeartBeats(double now_s) const { return Fresh(now_s, Heartbeat::kSpec); }

std::string Telemetry::Missing(double now_s) const {
  for (const Spec& spec : {Heartbeat::kSpec, Attitude::kSpec, GlobalPositionInt::kSpec}) {
    if (!Fresh(now_s, spec)) return spec.name;
  }
  return "";
}

std::vector<MessageRate> Telemetry::Rates(double now_s) const {
  std::vector<MessageRate> rates;
  rates.reserve(streams_.size());
  for (const auto& [id, stream] : streams_) {
    rates.push_back({stream.name, stream.arrivals.RateHz(now_s), 1 / stream.timeout_s});
  }
  return rates;
}

Odometry Telemetry::Measured(double now_s) const {
  Odometry odometry;
  if (!Fresh(now_s, GlobalPositionInt::kSpec)) return odometry;
  odometry.speed_m_s = speed_m_s_;
  if (Fresh(now_s, Attitude::kSpec) && std::abs(speed_m_s_) >= kMinSpeedForCurvature) {
    odometry.curvature_per_m = yaw_rate_rad_s_ / speed_m_s_;
  }
  return odometry;
}

double Telemetry::SpeedAge(double now_s) const {
  return streams_.at(GlobalPositionInt::kSpec.id).arrivals.Age(now_s);
}

}  // namespace screeway::mavlink
