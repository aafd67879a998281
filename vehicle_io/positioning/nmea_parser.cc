#include <vector>

#include "common/io/words.h"
#include "vehicle_io/positioning/compass.h"
#include "vehicle_io/positioning/nmea_sentence.h"

namespace screeway {
namespace {

using std::optional;

constexpr double kMaxKnots = 2000;

// Field 0 is the address. An empty or missing field is absent; a malformed one spoils the sentence.
class Fields {
 public:
  explicit Fields(std::string_view body) {
    for (std::size_t from = 0; from <= body.size(); from += fields_.back().size() + 1) {
      fields_.push_back(body.substr(from, body.find(',', from) - from));
    }
  }

  bool spoilt() const { return spoilt_; }
  std::size_t size() const { return fields_.size(); }
  std::string_view Text(std::size_t index) const { return index < size() ? fields_[index] : ""; }
  char Letter(std::size_t index) const { return Text(index).empty() ? ' ' : Text(index).front(); }

  optional<double> Number(std::size_t index, double least, double most, double scale = 1) {
    if (Text(index).find_first_not_of(' ') == std::string_view::npos) return std::nullopt;
    const optional<double> value = ParseNumber(Text(index));
    if (!Check(value && *value >= least && *value <= most)) return std::nullopt;
    return *value * scale;
  }

  optional<int> Whole(std::size_t index, int most) {
    const optional<double> value = Number(index, 0, most);
    return value ? optional(static_cast<int>(*value)) : std::nullopt;
  }

  optional<double> Compass(std::size_t index) {
    const optional<double> degrees = Number(index, -360, 360);
    return degrees ? optional(FromCompass(*degrees)) : std::nullopt;
  }

  // hhmmss.sss
  optional<double> Time(std::size_t index) {
    const optional<double> value = Number(index, 0, 235961);
    if (!value) return std::nullopt;
    const int hhmm = static_cast<int>(*value / 100);
    const int minutes = hhmm / 100 * 60 + hhmm % 100;
    const double seconds = *value - 100 * hhmm;
    Check(hhmm % 100 < 60 && seconds < 61);
    return 60 * minutes + seconds;
  }

  optional<Geodetic> Position(std::size_t index) {
    const optional<double> lat = Coordinate(index, 90, 'N', 'S');
    const optional<double> lon = Coordinate(index + 2, 180, 'E', 'W');
    return lat && lon ? optional(Geodetic{*lat, *lon}) : std::nullopt;
  }

 private:
  bool Check(bool sound) {
    spoilt_ = spoilt_ || !sound;
    return sound;
  }

  // dddmm.mmm and a letter.
  optional<double> Coordinate(std::size_t index, double most_deg, char plus, char minus) {
    const optional<double> value = Number(index, 0, 100 * most_deg);
    if (!value) return std::nullopt;
    const double minutes = std::fmod(*value, 100);
    const char side = Letter(index + 1);
    Check(minutes <= 60 && (side == plus || side == minus));
    return (side == minus ? -1 : 1) * (std::floor(*value / 100) + minutes / 60);
  }

  std::vector<std::string_view> fields_;
  bool spoilt_ = false;
};

optional<std::chrono::sys_days> Date(int year, int month, int day) {
  const auto date = std::chrono::year(year) / month / day;
  return date.ok() ? optional<std::chrono::sys_days>(date) : std::nullopt;
}

// A position that was typed in or simulated is no fix.
FixQuality QualityOfMode(char mode) {
  using enum FixQuality;
  if (mode == ' ' || mode == 'A') return kSingle;
  if (mode == 'D' || mode == 'P') return kDifferential;
  if (mode == 'E') return kDeadReckoning;
  if (mode == 'F') return kRtkFloat;
  return mode == 'R' ? kRtkFixed : kNone;
}

void ParseGga(Fields& fields, NmeaReport& report) {
  constexpr std::string_view kModes = "NADARFEMSD";  // By GGA's digit; 9 is SBAS.
  report.time_of_day_s = fields.Time(1);
  report.satellites = fields.Whole(7, 999);
  report.hdop = fields.Number(8, 0, 1e5);
  Fix& fix = report.fix;
  fix.quality = QualityOfMode(kModes[fields.Whole(6, 9).value_or(0)]);
  if (fix.quality == FixQuality::kNone) return;
  // Some receivers call their first guess a fix, and admit to no satellites.
  if (fix.quality != FixQuality::kSingle || report.satellites != 0)
    fix.position = fields.Position(2);
  fix.altitude_m = fields.Number(9, -2e4, 1e5);
  report.geoid_separation_m = fields.Number(11, -1e3, 1e3);
}

void ParseRmc(Fields& fields, NmeaReport& report) {
  report.time_of_day_s = fields.Time(1);
  Fix& fix = report.fix;
  fix.quality = fields.Letter(2) == 'A' ? QualityOfMode(fields.Letter(12)) : FixQuality::kNone;
  if (fix.quality == FixQuality::kNone) return;
  fix.position = fields.Position(3);
  fix.speed_m_s = fields.Number(7, 0, kMaxKnots, kKnotMS);
  fix.course_rad = fields.Compass(8);
  const int ddmmyy = fields.Whole(9, 999999).value_or(0);
  report.date = Date(1980 + (ddmmyy + 20) % 100, ddmmyy / 100 % 100, ddmmyy / 10000);
}

void ParseVtg(Fields& fields, Fix& fix) {
  if (QualityOfMode(fields.Letter(9)) == FixQuality::kNone) return;
  const bool has_units = fields.size() > 5;  // The oldest form is four bare numbers.
  fix.course_rad = fields.Compass(1);
  fix.speed_m_s = fields.Number(has_units ? 5 : 3, 0, kMaxKnots, kKnotMS);
  if (!fix.speed_m_s) fix.speed_m_s = fields.Number(has_units ? 7 : 4, 0, 2 * kMaxKnots, 1 / 3.6);
}

// In every sentence, roll is positive with the left side up, and pitch with the nose up.
void ParseTilt(Fields& fields, std::size_t roll, std::size_t pitch, Fix& fix) {
  fix.roll_rad = fields.Number(roll, -180, 180, Radians(1));
  fix.pitch_rad = fields.Number(pitch, -90, 90, -Radians(1));
}

// Makers disagree on what the last two flags mean, so a unit that is not yet aligned is told by its
// heading's deviation.
void ParsePashr(Fields& fields, NmeaReport& report) {
  report.time_of_day_s = fields.Time(1);
  if (fields.Number(9, 0, 1e6).value_or(0) <= kMaxDeviationDeg) {
    report.fix.heading_rad = fields.Compass(2);
  }
  ParseTilt(fields, 4, 5, report.fix);
}

// HPR is Unicore's sentence. Only a fixed solution between the antennas is a heading. Two antennas
// cannot measure the roll, and the receiver then writes exactly zero.
void ParseHpr(Fields& fields, NmeaReport& report) {
  constexpr int kFixed = 4;
  report.time_of_day_s = fields.Time(1);
  if (fields.Whole(5, 9) != kFixed) return;
  report.fix.heading_rad = fields.Compass(2);
  ParseTilt(fields, 4, 3, report.fix);
  if (report.fix.roll_rad == 0) report.fix.roll_rad.reset();
}

// HRP is Septentrio's sentence. Its mode is 0 while the receiver has no attitude.
void ParseHrp(Fields& fields, NmeaReport& report) {
  report.time_of_day_s = fields.Time(2);
  if (fields.Whole(11, 99).value_or(0) == 0 ||
      fields.Number(7, 0, 1e6).value_or(0) > kMaxDeviationDeg)
    return;
  report.fix.heading_rad = fields.Compass(4);
  ParseTilt(fields, 5, 6, report.fix);
}

NmeaType TypeOf(const Fields& fields) {
  using enum NmeaType;
  const std::string_view address = fields.Text(0);
  // Ashtech's own sentences share this address, and have a word in place of the time.
  if (address == "PASHR") return fields.Text(3) == "T" && fields.Letter(1) < 'A' ? kPashr : kOther;
  if (address == "PSSN") return fields.Text(1) == "HRP" ? kHrp : kOther;
  if (address == "PRDID") return kPrdid;
  if (address.size() != 5 || address.front() == 'P') return kOther;
  for (const auto& [name, type] : {std::pair("GGA", kGga),
                                   {"RMC", kRmc},
                                   {"VTG", kVtg},
                                   {"HDT", kHdt},
                                   {"THS", kThs},
                                   {"HPR", kHpr},
                                   {"ZDA", kZda}}) {
    if (address.ends_with(name)) return type;
  }
  return kOther;
}

}  // namespace

optional<NmeaReport> ParseNmeaSentence(std::string_view body) {
  Fields fields(body);
  NmeaReport report;
  report.type = TypeOf(fields);
  if (report.type == NmeaType::kGga) {
    ParseGga(fields, report);
  } else if (report.type == NmeaType::kRmc) {
    ParseRmc(fields, report);
  } else if (report.type == NmeaType::kVtg) {
    ParseVtg(fields, report.fix);
  } else if (report.type == NmeaType::kPashr) {
    ParsePashr(fields, report);
  } else if (report.type == NmeaType::kHpr) {
    ParseHpr(fields, report);
  } else if (report.type == NmeaType::kHrp) {
    ParseHrp(fields, report);
  } else if (report.type == NmeaType::kPrdid) {
    ParseTilt(fields, 2, 1, report.fix);
    report.fix.heading_rad = fields.Compass(3);
  } else if (report.type == NmeaType::kHdt ||
             (report.type == NmeaType::kThs &&
              QualityOfMode(fields.Letter(2)) != FixQuality::kNone)) {
    report.fix.heading_rad = fields.Compass(1);
  } else if (report.type == NmeaType::kZda) {
    report.time_of_day_s = fields.Time(1);
    report.date = Date(fields.Whole(4, 9999).value_or(0), fields.Whole(3, 99).value_or(0),
                       fields.Whole(2, 99).value_or(0));
  }
  if (report.fix.quality && !report.fix.position) {
    report.fix.speed_m_s = report.fix.course_rad = std::nullopt;
    report.fix.quality = FixQuality::kNone;
  }
  return fields.spoilt() ? std::nullopt : optional(report);
}

}  // namespace screeway
