#include "vehicle_io/positioning/ubx.h"

#include <array>

#include "common/io/bytes.h"
#include "vehicle_io/positioning/compass.h"

namespace screeway {
namespace {

constexpr std::string_view kSync = "\xB5\x62";
constexpr std::uint8_t kNav = 1;
constexpr std::size_t kFramingBytes = 8;
constexpr double kAngleUnitDeg = 1e-5;

struct Layout {
  NmeaType type;
  std::uint8_t id;
  std::size_t size;
};

// The newest version of each message comes first.
constexpr std::array<Layout, 5> kLayouts = {{{NmeaType::kNavPvt, 0x07, 92},
                                             {NmeaType::kNavPvt, 0x07, 84},
                                             {NmeaType::kNavRelPosNed, 0x3C, 64},
                                             {NmeaType::kNavRelPosNed, 0x3C, 40},
                                             {NmeaType::kNavAtt, 0x05, 32}}};

// NAV-PVT's flags.
constexpr unsigned kFixOk = 1, kDifferential = 2, kHasHeading = 32, kFloat = 64, kFixed = 128;
// NAV-RELPOSNED's flags.
constexpr unsigned kVectorValid = 4, kVectorFixed = 16, kBaseMoves = 32, kHeadingValid = 256;

double Signed(std::string_view payload, std::size_t at, double unit) {
  return unit * Load<std::int32_t>(payload, at);
}

FixQuality QualityOf(std::string_view pvt) {
  const auto kind = Load<std::uint8_t>(pvt, 20);
  const auto flags = Load<std::uint8_t>(pvt, 21);
  const bool invalid_position = (pvt[78] & 1) != 0;
  if (kind == 0 || kind > 4 || invalid_position) return FixQuality::kNone;
  if (kind == 1) return FixQuality::kDeadReckoning;
  if ((flags & kFixOk) == 0) return FixQuality::kNone;
  if ((flags & (kFixed | kFloat)) != 0)
    return (flags & kFloat) != 0 ? FixQuality::kRtkFloat : FixQuality::kRtkFixed;
  return (flags & kDifferential) != 0 ? FixQuality::kDifferential : FixQuality::kSingle;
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
  fix.course_rad = FromCompass(Signed(pvt, 64, kAngleUnitDeg));
  if ((pvt[21] & kHasHeading) != 0 && pvt.size() > 84)
    fix.heading_rad = FromCompass(Signed(pvt, 84, kAngleUnitDeg));
}

// The vector from a base that stands on the ground says nothing of the vehicle's heading.
void ParseRelPosNed(std::string_view vector, Fix& fix) {
  const bool first_version = vector.size() == 40;
  const unsigned needed =
      kFixOk | kVectorValid | kVectorFixed | kBaseMoves | (first_version ? 0 : kHeadingValid);
  if ((Load<std::uint32_t>(vector, vector.size() - 4) & needed) != needed) return;
  const auto metres = [&](std::size_t axis) {
    return Signed(vector, 8 + 4 * axis, 1e-2) + 1e-4 * Load<std::int8_t>(vector, 20 + axis);
  };
  fix.heading_rad = first_version ? Bearing({metres(1), metres(0)})
                                  : FromCompass(Signed(vector, 24, kAngleUnitDeg));
}

// A receiver that has not found an angle yet gives it a deviation of zero, or a very large one.
void ParseAtt(std::string_view attitude, Fix& fix) {
  const auto degrees = [&](std::size_t at) -> std::optional<double> {
    const double deviation = kAngleUnitDeg * Load<std::uint32_t>(attitude, at + 12);
    if (deviation == 0 || deviation > kMaxDeviationDeg) return std::nullopt;
    return Signed(attitude, at, kAngleUnitDeg);
  };
  if (const auto roll = degrees(8)) fix.roll_rad = Radians(*roll);
  if (const auto nose_up = degrees(12)) fix.pitch_rad = -Radians(*nose_up);
  if (const auto heading = degrees(16)) fix.heading_rad = FromCompass(*heading);
}

void StoreSigned(std::string& payload, std::size_t at, double value, double unit) {
  Store(payload, at, static_cast<std::int32_t>(std::llround(value / unit)));
}

void WritePvt(const Fix& fix, std::string& pvt) {
  const auto time =
      std::chrono::sys_days() + std::chrono::milliseconds(std::llround(1e3 * *fix.device_time_s));
  const auto day = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day date(day);
  const std::chrono::hh_mm_ss clock(time - day);
  const auto byte = [](auto value) { return static_cast<std::uint8_t>(value); };
  Store<std::uint16_t>(pvt, 4, int{date.year()});
  Store(pvt, 6,
        std::array{byte(unsigned{date.month()}), byte(unsigned{date.day()}),
                   byte(clock.hours().count()), byte(clock.minutes().count()),
                   byte(clock.seconds().count()), byte(7)});
  Store(pvt, 16, static_cast<std::int32_t>(std::chrono::nanoseconds(clock.subseconds()).count()));
  constexpr std::array<unsigned, 6> kFlags = {0,
                                              0,
                                              kFixOk,
                                              kFixOk | kDifferential,
                                              kFixOk | kDifferential | kFloat,
                                              kFixOk | kDifferential | kFixed};
  const auto quality = static_cast<std::size_t>(*fix.quality);
  Store(pvt, 20, std::array{byte(quality < 2 ? quality : 3), byte(kFlags.at(quality))});
  StoreSigned(pvt, 24, fix.position->lon_deg, 1e-7);
  StoreSigned(pvt, 28, fix.position->lat_deg, 1e-7);
  for (const std::size_t at : {32, 36}) StoreSigned(pvt, at, *fix.altitude_m, 1e-3);
  StoreSigned(pvt, 48, *fix.speed_m_s * std::sin(*fix.course_rad), 1e-3);
  StoreSigned(pvt, 52, *fix.speed_m_s * std::cos(*fix.course_rad), 1e-3);
  StoreSigned(pvt, 60, *fix.speed_m_s, 1e-3);
  StoreSigned(pvt, 64, ToCompass(*fix.course_rad), kAngleUnitDeg);
}

}  // namespace

std::optional<NmeaReport> UbxDecoder::Push(char byte) {
  constexpr std::size_t kLongest = kLayouts.front().size + kFramingBytes;
  if (recent_.size() == 4 * kLongest) recent_.erase(0, 3 * kLongest);
  recent_ += byte;
  for (const auto& [type, id, size] : kLayouts) {
    if (recent_.size() < size + kFramingBytes) continue;
    const auto frame = std::string_view{recent_}.substr(recent_.size() - size - kFramingBytes);
    if (!frame.starts_with(kSync) || frame[2] != kNav || Load<std::uint8_t>(frame, 3) != id ||
        Load<std::uint16_t>(frame, 4) != size) {
      continue;
    }
    const std::string_view payload = frame.substr(6, size);
    if (frame == UbxFrame(kNav, id, payload)) return Parse(type, payload);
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

std::string UbxFrame(std::uint8_t message_class, std::uint8_t id, std::string_view payload) {
  std::string frame(kSync);
  Append(frame, std::array{message_class, id});
  Append<std::uint16_t>(frame, payload.size());
  frame += payload;
  std::array<std::uint8_t, 2> sums{};
  for (const unsigned char byte : std::string_view{frame}.substr(kSync.size()))
    sums[1] += sums[0] += byte;
  Append(frame, sums);
  return frame;
}

std::string WriteUbx(NmeaType type, const Fix& fix) {
  // GPS weeks begin on Sundays, and 1970 on a Thursday.
  constexpr double kWeekSecondsIn1970 = 4 * kDayS + 18;
  constexpr double kDeviationDeg = 0.2;
  const Layout& layout = *std::ranges::find(kLayouts, type, &Layout::type);
  std::string payload(layout.size, '\0');
  StoreSigned(payload, type == NmeaType::kNavRelPosNed ? 4 : 0,
              std::fmod(*fix.device_time_s + kWeekSecondsIn1970, 7 * kDayS), 1e-3);
  if (type == NmeaType::kNavPvt) {
    WritePvt(fix, payload);
  } else if (type == NmeaType::kNavRelPosNed) {
    payload[0] = 1;
    StoreSigned(payload, 24, ToCompass(*fix.heading_rad), kAngleUnitDeg);
    Store(payload, 60, kFixOk | kVectorValid | kVectorFixed | kBaseMoves | kHeadingValid);
  } else {
    StoreSigned(payload, 8, Degrees(*fix.roll_rad), kAngleUnitDeg);
    StoreSigned(payload, 12, -Degrees(*fix.pitch_rad), kAngleUnitDeg);
    StoreSigned(payload, 16, ToCompass(*fix.heading_rad), kAngleUnitDeg);
    for (const std::size_t at : {20, 24, 28})
      StoreSigned(payload, at, kDeviationDeg, kAngleUnitDeg);
  }
  return UbxFrame(kNav, layout.id, payload);
}

}  // namespace screeway
