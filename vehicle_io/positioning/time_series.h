#pragma once

#include <deque>

namespace screeway {

// The last few seconds of one measured quantity, at any steady rate from 1 Hz up.
class TimeSeries {
 public:
  static constexpr double kMemoryS = 4;

  // A value for the latest time replaces the last value; a value for an earlier time is ignored.
  void Add(double time_s, double value);

  bool empty() const { return samples_.empty(); }
  // The last sample's time; minus infinity while the series is empty.
  double latest_s() const;
  double latest() const { return empty() ? 0 : samples_.back().value; }
  double period_s() const;
  // Whether the last sample is recent enough, for the series' rate, that the samples have not
  // stopped.
  bool FreshAt(double time_s) const { return time_s - latest_s() < patience_s(); }

  // Interpolates linearly between samples. After the last, follows the trend of the last
  // `baseline_s` (none for zero) for as long as the series is fresh or `reach_s` allows, and then
  // level. Zero if empty.
  double At(double time_s, double baseline_s = 0, double reach_s = kMemoryS) const;

  // The area under At(time) since the first sample ever.
  double Integral(double time_s) const;

 private:
  struct Sample {
    double time_s;
    double value;
    double integral;
  };

  double patience_s() const { return 1.5 * period_s() + 0.35; }
  // The last sample at or before that time, or else the first.
  std::deque<Sample>::const_iterator Before(double time_s) const;

  std::deque<Sample> samples_;
};

}  // namespace screeway
