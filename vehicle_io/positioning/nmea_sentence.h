// Parses and writes single sentences of NMEA 0183.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

#include "vehicle_io/positioning/fix.h"

namespace screeway {

inline constexpr double kDayS = 86400;
inline constexpr double kKnotMS = 1852.0 / 3600;
// An angle whose device admits to a larger standard deviation is not yet aligned.
inline constexpr double kMaxDeviationDeg = 10;

// The messages of UBX are reported as if they were sentences.
enum class NmeaType {
  kGga,
  kRmc,
  kVtg,
  kHdt,
  kThs,
  kPashr,
  kZda,
  kHpr,
  kHrp,
  kPrdid,
  kNavPvt,
  kNavRelPosNed,
  kNavAtt,
  kOther
};

// A receiver that has no fix gives quality kNone, and neither a position nor a velocity.
struct NmeaReport {
  NmeaType type = NmeaType::kOther;
  Fix fix;
  std::optional<double> time_of_day_s;  // UTC.
  std::optional<std::chrono::sys_days> date;
  std::optional<int> satellites;
  std::optional<double> hdop;
  std::optional<double> geoid_separation_m;  // The height of mean sea level above the ellipsoid.
};

// `body` is what stands between $ and *. Nothing if a field is malformed or out of range.
// The device's time is left to NmeaDecoder, which knows when midnight has passed.
std::optional<NmeaReport> ParseNmeaSentence(std::string_view body);

// "2022-03-29T00:38:40.000Z", or "00:38:40.000Z" without a date, or empty without a time.
std::string UtcText(const NmeaReport& report);

// A whole line: GGA, RMC, VTG, HDT or PASHR, with empty fields for what the fix lacks. The device's
// time is taken as seconds since 1970, and is written to the millisecond.
std::string WriteNmea(NmeaType type, const Fix& fix);

// The line for any body: $, the body, its checksum and the line's end.
std::string NmeaLine(std::string_view body);

}  // namespace screeway
