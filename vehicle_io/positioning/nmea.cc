#include "vehicle_io/positioning/nmea.h"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "vehicle_io/links/printable.h"

namespace screeway {
namespace {

// The standard allows 82 bytes, which precise receivers exceed.
constexpr std::size_t kMaxLineBytes = 1024;

template <class Value>
void Fill(std::optional<Value>& value, const std::optional<Value>& other) {
  if (!value) value = other;
}

NmeaReport Merged(NmeaReport first, const NmeaReport& second) {
  Fill(first.time_of_day_s, second.time_of_day_s);
  Fill(first.date, second.date);
  Fill(first.satellites, second.satellites);
  Fill(first.hdop, second.hdop);
  Fill(first.geoid_separation_m, second.geoid_separation_m);
  if (!first.fix.position && second.fix.position) first.fix.quality = second.fix.quality;
  Fill(first.fix.quality, second.fix.quality);
  Fill(first.fix.position, second.fix.position);
  for (const auto field : {&Fix::device_time_s, &Fix::altitude_m, &Fix::speed_m_s, &Fix::course_rad,
                           &Fix::heading_rad, &Fix::pitch_rad, &Fix::roll_rad}) {
    Fill(first.fix.*field, second.fix.*field);
  }
  return first;
}

}  // namespace

std::vector<NmeaReport> NmeaDecoder::Feed(std::string_view bytes) {
  std::vector<NmeaReport> reports;
  for (const char letter : bytes) {
    const std::size_t damaged = ubx_.damaged();
    if (std::optional<NmeaReport> report = ubx_.Push(letter)) {
      ++counts_.sentences;
      KeepTime(*report);
      KeepQuality(*report);
      reports.push_back(*report);
    }
    counts_.damaged += ubx_.damaged() - damaged;
    if (letter == '\0') continue;  // Every other byte of a log that Windows saved as UTF-16.
    const bool printable = IsPrintableAscii(letter);
    in_comment_ = printable && (in_comment_ || (letter == '#' && previous_ == '\n'));
    previous_ = letter;
    if (in_comment_) continue;
    if (letter == '$' || !printable || line_.size() > kMaxLineBytes) {
      // Binary data hold a $ now and then, but seldom an address after it.
      counts_.damaged += line_.size() > 6 && line_[6] == ',';
      line_.assign(letter == '$' ? 1 : 0, '$');
    } else if (!line_.empty()) {
      line_ += letter;
      if (line_.size() < 4 || line_[line_.size() - 3] != '*') continue;
      if (const std::optional<NmeaReport> report = Finish()) reports.push_back(*report);
      line_.clear();
    }
  }
  return reports;
}

std::optional<NmeaReport> NmeaDecoder::Finish() {
  for (auto digit = line_.end() - 2; digit != line_.end(); ++digit) {
    *digit = static_cast<char>(std::toupper(*digit));
  }
  const std::string_view body = std::string_view{line_}.substr(1, line_.size() - 4);
  std::optional<NmeaReport> report;
  if (body.size() >= 4 && NmeaLine(body).starts_with(line_)) report = ParseNmeaSentence(body);
  ++(report ? counts_.sentences : counts_.damaged);
  if (!report || report->type == NmeaType::kOther) return std::nullopt;
  KeepTime(*report);
  KeepQuality(*report);
  return report->type == NmeaType::kZda ? std::nullopt : report;
}

void NmeaDecoder::KeepTime(NmeaReport& report) {
  if (!report.time_of_day_s) return;
  const double time_s = *report.time_of_day_s;
  // A sentence from before midnight may come after one from after it.
  day_ += static_cast<int>(std::lround((time_of_day_s_.value_or(time_s) - time_s) / kDayS));
  time_of_day_s_ = time_s;
  report.fix.device_time_s = day_ * kDayS + time_s;
  if (report.date) first_date_ = *report.date - std::chrono::days(day_);
  if (first_date_) report.date = *first_date_ + std::chrono::days(day_);
}

// Many receivers have no letter for RTK in RMC, so the quality would flicker between sentences.
void NmeaDecoder::KeepQuality(NmeaReport& report) {
  constexpr double kMaxAgeS = 1.5;
  Fix& fix = report.fix;
  if (report.type == NmeaType::kGga || report.type == NmeaType::kNavPvt) {
    last_gga_ = fix;
  } else if (fix.position && last_gga_.position && fix.device_time_s && last_gga_.device_time_s &&
             fix.quality != FixQuality::kDeadReckoning &&
             std::abs(*fix.device_time_s - *last_gga_.device_time_s) < kMaxAgeS) {
    fix.quality = last_gga_.quality;
  }
}

std::vector<NmeaReport> MergeEpochs(const std::vector<NmeaReport>& sentences) {
  std::vector<NmeaReport> epochs;
  std::vector<NmeaType> types;  // In the last epoch.
  const auto joins = [&](const NmeaReport& sentence, const std::optional<double>& epoch_s) {
    const std::optional<double>& time_s = sentence.fix.device_time_s;
    if (time_s && epoch_s) return std::abs(*time_s - *epoch_s) < 1e-4;
    // GGA and RMC have a field for the time, which a receiver empties when it loses the sky.
    if (time_s || epoch_s) return !time_s && !sentence.fix.quality;
    return std::ranges::count(types, sentence.type) == 0;
  };
  for (const NmeaReport& sentence : sentences) {
    if (epochs.empty() || !joins(sentence, epochs.back().fix.device_time_s)) {
      epochs.push_back(sentence);
      types.clear();
    }
    NmeaReport& epoch = epochs.back();
    const bool wins = sentence.type == NmeaType::kGga || sentence.type == NmeaType::kVtg ||
                      sentence.type == NmeaType::kNavPvt;
    epoch = wins ? Merged(sentence, epoch) : Merged(epoch, sentence);
    types.push_back(sentence.type);
  }
  for (NmeaReport& epoch : epochs) {
    Fix& fix = epoch.fix;
    if (fix.quality != FixQuality::kNone) continue;
    fix.altitude_m = fix.speed_m_s = fix.course_rad = std::nullopt;
  }
  return epochs;
}

bool LooksLikeNmea(std::string_view bytes) {
  NmeaDecoder decoder;
  decoder.Feed(bytes.substr(0, 64 << 10));
  return decoder.counts().sentences > 0;
}

}  // namespace screeway
