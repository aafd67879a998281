#include <algorithm>
#include <array>

#include "common/io/bytes.h"
#include "vehicle_io/positioning/compass.h"
#include "vehicle_io/positioning/ubx.h"
#include "vehicle_io/positioning/ubx_layout.h"

namespace screeway {
namespace {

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
                                              ubx::kFixOk,
                                              ubx::kFixOk | ubx::kDifferential,
                                              ubx::kFixOk | ubx::kDifferential | ubx::kFloat,
                                              ubx::kFixOk | ubx::kDifferential | ubx::kFixed};
  const auto quality = static_cast<std::size_t>(*fix.quality);
  Store(pvt, 20, std::array{byte(quality < 2 ? quality : 3), byte(kFlags.at(quality))});
  StoreSigned(pvt, 24, fix.position->lon_deg, 1e-7);
  StoreSigned(pvt, 28, fix.position->lat_deg, 1e-7);
  for (const std::size_t at : {32, 36}) StoreSigned(pvt, at, *fix.altitude_m, 1e-3);
  StoreSigned(pvt, 48, *fix.speed_m_s * std::sin(*fix.course_rad), 1e-3);
  StoreSigned(pvt, 52, *fix.speed_m_s * std::cos(*fix.course_rad), 1e-3);
  StoreSigned(pvt, 60, *fix.speed_m_s, 1e-3);
  StoreSigned(pvt, 64, ToCompass(*fix.course_rad), ubx::kAngleUnitDeg);
}

}  // namespace

std::string UbxFrame(std::uint8_t message_class, std::uint8_t id, std::string_view payload) {
  std::string frame(ubx::kSync);
  Append(frame, std::array{message_class, id});
  Append<std::uint16_t>(frame, payload.size());
  frame += payload;
  std::array<std::uint8_t, 2> sums{};
  for (const unsigned char byte : std::string_view{frame}.substr(ubx::kSync.size()))
    sums[1] += sums[0] += byte;
  Append(frame, sums);
  return frame;
}

std::string WriteUbx(NmeaType type, const Fix& fix) {
  // GPS weeks begin on Sundays, and 1970 on a Thursday.
  constexpr double kWeekSecondsIn1970 = 4 * kDayS + 18;
  constexpr double kDeviationDeg = 0.2;
  const ubx::Layout& layout = *std::ranges::find(ubx::kLayouts, type, &ubx::Layout::type);
  std::string payload(layout.size, '\0');
  StoreSigned(payload, type == NmeaType::kNavRelPosNed ? 4 : 0,
              std::fmod(*fix.device_time_s + kWeekSecondsIn1970, 7 * kDayS), 1e-3);
  if (type == NmeaType::kNavPvt) {
    WritePvt(fix, payload);
  } else if (type == NmeaType::kNavRelPosNed) {
    payload[0] = 1;
    StoreSigned(payload, 24, ToCompass(*fix.heading_rad), ubx::kAngleUnitDeg);
    Store(
        payload, 60,
        ubx::kFixOk | ubx::kVectorValid | ubx::kVectorFixed | ubx::kBaseMoves | ubx::kHeadingValid);
  } else {
    StoreSigned(payload, 8, Degrees(*fix.roll_rad), ubx::kAngleUnitDeg);
    StoreSigned(payload, 12, -Degrees(*fix.pitch_rad), ubx::kAngleUnitDeg);
    StoreSigned(payload, 16, ToCompass(*fix.heading_rad), ubx::kAngleUnitDeg);
    for (const std::size_t at : {20, 24, 28})
      StoreSigned(payload, at, kDeviationDeg, ubx::kAngleUnitDeg);
  }
  return UbxFrame(ubx::kNav, layout.id, payload);
}

}  // namespace screeway
