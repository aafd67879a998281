#include "vehicle_io/positioning/ubx.h"

#include <array>

#include "common/io/bytes.h"
#include "vehicle_io/positioning/compass.h"
#include "vehicle_io/positioning/ubx_layout.h"

namespace screeway {
namespace {

double Signed(std::string_view payload, std::size_t at, double unit) {
  return unit * Load<std::int32_t>(payload, at);
}

FixQuality QualityOf(std::string_view pvt) {
  const auto kind = Load<std::uint8_t>(pvt, 20);
  const auto flags = Load<std::uint8_t>(pvt, 21);
  const bool invalid_position = (pvt[78] & 1) != 0;
  if (kind == 0 || kind > 4 || invalid_position) return FixQuality::kNone;
  if (kind == 1) return FixQuality::kDeadReckoning;
  if ((flags & ubx::kFixOk) == 0) return FixQuality::kNone;
  if ((flags & (ubx::kFixed | ubx::kFloat)) != 0)
    return (flags & ubx::kFloat) != 0 ? FixQuality::kRtkFloat : FixQuality::kRtkFixed;
  return (flags & ubx::kDifferential) != 0 ? FixQuality::kDifferential : FixQuality::kSingle;
}

void ParsePvt(std::string_view pvt, NmeaReport& report) {
  Fix& fix = report.fix;
  report.satellites = Load<std::uint8_t>(pvt, 23);
  const Geodetic place{Load<std::int32_t>(pvt, 28) / 1e7, Load<std::int32_t>(pvt, 24) / 1e7};
  const bool on_earth = std::abs(place.lat_deg) <= 90 && std::abs(place.lon_deg) <= 180;
  fix.quality = on_earth ? QualityOf(pvt) : FixQuality::kNone;
  if (fix.quality == FixQuality::kNone) return;
  fix.position = place;
  fix.altitude_m = Load<std::int32_t>(pvt, 36) / 1e3;
  report.geoid_separation_m = Load<std::int32_t>(pvt, 32) / 1e3 - *fix.altitude_m;
  fix.speed_m_s = std::abs(Signed(pvt, 60, 1e-3));
  fix.course_rad = FromCompass(Signed(pvt, 64, ubx::kAngleUnitDeg));
  if ((pvt[21] & ubx::kHasHeading) != 0 && pvt.size() > 84)
    fix.heading_rad = FromCompass(Signed(pvt, 84, ubx::kAngleUnitDeg));
}

// The vector from a base that stands on the ground says nothing of the vehicle's heading.
void ParseRelPosNed(std::string_view vector, Fix& fix) {
  const bool first_version = vector.size() == 40;
  const unsigned needed = ubx::kFixOk | ubx::kVectorValid | ubx::kVectorFixed | ubx::kBaseMoves |
                          (first_version ? 0 : ubx::kHeadingValid);
  if ((Load<std::uint32_t>(vector, vector.size() - 4) & needed) != needed) return;
  const auto metres = [&](std::size_t axis) {
    return Signed(vector, 8 + 4 * axis, 1e-2) + 1e-4 * Load<std::int8_t>(vector, 20 + axis);
  };
  fix.heading_rad = first_version ? Bearing({metres(1), metres(0)})
                                  : FromCompass(Signed(vector, 24, ubx::kAngleUnitDeg));
}

// A receiver that has not found an angle yet gives it a deviation of zero, or a very large one.
void ParseAtt(std::string_view attitude, Fix& fix) {
  const auto degrees = [&](std::size_t at) -> std::optional<double> {
    const double deviation = ubx::kAngleUnitDeg * Load<std::uint32_t>(attitude, at + 12);
    if (deviation == 0 || deviation > kMaxDeviationDeg) return std::nullopt;
    return Signed(attitude, at, ubx::kAngleUnitDeg);
  };
  if (const auto roll = degrees(8)) fix.roll_rad = Radians(*roll);
  if (const auto nose_up = degrees(12)) fix.pitch_rad = -Radians(*nose_up);
  if (const auto heading = degrees(16)) fix.heading_rad = FromCompass(*heading);
}

}  // namespace

std::optional<NmeaReport> UbxDecoder::Push(char byte) {
  constexpr std::size_t kLongest = ubx::kLayouts.front().size + ubx::kFramingBytes;
  if (recent_.size() == 4 * kLongest) recent_.erase(0, 3 * kLongest);
  recent_ += byte;
  for (const auto& [type, id, size] : ubx::kLayouts) {
    if (recent_.size() < size + ubx::kFramingBytes) continue;
    const auto frame = std::string_view{recent_}.substr(recent_.size() - size - ubx::kFramingBytes);
    if (!frame.starts_with(ubx::kSync) || frame[2] != ubx::kNav ||
        Load<std::uint8_t>(frame, 3) != id || Load<std::uint16_t>(frame, 4) != size) {
      continue;
    }
    const std::string_view payload = frame.substr(6, size);
    if (frame == UbxFrame(ubx::kNav, id, payload)) return Parse(type, payload);
    ++damaged_;
  }
  return std::nullopt;
}

NmeaReport UbxDecoder::Parse(NmeaType type, std::string_view payload) {
  NmeaReport report;
  report.type = type;
  const double week_s =
      1e-3 * Load<std::uint32_t>(payload, type == NmeaType::kNavRelPosNed ? 4 : 0);
  if (type == NmeaType::kNavRelPosNed) ParseRelPosNed(payload, report.fix);
  if (type == NmeaType::kNavAtt) ParseAtt(payload, report.fix);
  if (type == NmeaType::kNavPvt) ParsePvt(payload, report);
  const bool has_utc = type == NmeaType::kNavPvt && (payload[11] & 3) == 3;
  const auto [month, day, hour, minute, second] = Load<std::array<std::uint8_t, 5>>(payload, 6);
  const double utc_s = 3600.0 * hour + 60.0 * minute + second + Signed(payload, 16, 1e-9);
  if (has_utc) leap_s_ = std::round(std::remainder(week_s - utc_s, kDayS));
  report.time_of_day_s = std::fmod(week_s - leap_s_ + kDayS, kDayS);
  const auto date = std::chrono::year(Load<std::uint16_t>(payload, 4)) / month / day;
  // Rounding can put the two times on different sides of midnight.
  if (has_utc && date.ok() && std::abs(*report.time_of_day_s - utc_s) < 1) report.date = date;
  return report;
}

}  // namespace screeway
