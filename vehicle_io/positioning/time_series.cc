#include "vehicle_io/positioning/time_series.h"

#include <algorithm>

#include "common/geometry.h"

namespace screeway {
namespace {

constexpr double kSameMomentS = 2e-3;
constexpr double kLongestPeriodS = 1;

}  // namespace

void TimeSeries::Add(double time_s, double value) {
  if (time_s < latest_s() - kSameMomentS) return;
  if (time_s < latest_s() + kSameMomentS) {
    time_s = latest_s();
    samples_.pop_back();
  }
  // Across a gap the old value is held, so that the integrals already given for the gap stay true.
  const double mean = FreshAt(time_s) ? (latest() + value) / 2 : latest();
  const double integral = empty() ? 0 : samples_.back().integral + mean * (time_s - latest_s());
  samples_.push_back({time_s, value, integral});
  while (samples_.size() > 2 && samples_[1].time_s < time_s - kMemoryS) samples_.pop_front();
}

double TimeSeries::latest_s() const { return empty() ? -kInfinity : samples_.back().time_s; }

double TimeSeries::period_s() const {
  if (samples_.size() < 2) return kLongestPeriodS;
  // The first sample is left out where it can be, since it may be from before a gap.
  const std::size_t first = samples_.size() > 2 ? 1 : 0;
  const auto intervals = static_cast<double>(samples_.size() - 1 - first);
  return std::min((latest_s() - samples_[first].time_s) / intervals, kLongestPeriodS);
}

std::deque<TimeSeries::Sample>::const_iterator TimeSeries::Before(double time_s) const {
  const auto after = std::ranges::upper_bound(samples_, time_s, {}, &Sample::time_s);
  return after == samples_.begin() ? after : after - 1;
}

double TimeSeries::At(double time_s, double baseline_s, double reach_s) const {
  if (empty()) return 0;
  const auto from = Before(time_s);
  const bool is_last = from + 1 == samples_.end();
  const auto other = is_last ? Before(latest_s() - baseline_s) : from + 1;
  const double span_s = other->time_s - from->time_s;
  // Samples that came in one burst tell nothing of the trend.
  if (time_s <= from->time_s || other == from || (is_last && -span_s < baseline_s / 2)) {
    return from->value;
  }
  const double ahead_s =
      std::min(time_s - from->time_s, is_last ? std::min(reach_s, patience_s()) : span_s);
  return from->value + (other->value - from->value) / span_s * ahead_s;
}

double TimeSeries::Integral(double time_s) const {
  if (empty()) return 0;
  const auto from = Before(time_s);
  if (from + 1 == samples_.end() || time_s < from->time_s) {
    return from->integral + from->value * (time_s - from->time_s);
  }
  const auto to = from + 1;
  const double span_s = to->time_s - from->time_s;
  const double share = (time_s - from->time_s) / span_s;
  const double bend = to->integral - from->integral - from->value * span_s;
  return from->integral + from->value * span_s * share + bend * share * share;
}

}  // namespace screeway
