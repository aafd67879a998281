// When messages are due, and how regularly they come.
#pragma once

#include <algorithm>
#include <deque>

#include "common/geometry.h"

namespace screeway {

// Keeps a mean rate under a caller whose own ticks jitter, and sends no burst to catch up after a
// pause.
class Pacer {
 public:
  bool Due(double now_s, double period_s) {
    if (now_s < next_s_ - std::min(period_s, 0.02) / 4) return false;
    next_s_ = (now_s < next_s_ + period_s ? next_s_ : now_s) + period_s;
    return true;
  }

 private:
  double next_s_ = -kInfinity;
};

// The age and the recent rate of one kind of message.
class Arrivals {
 public:
  void Note(double now_s) {
    while (!times_.empty() && times_.front() < now_s - kWindowSeconds) times_.pop_front();
    times_.push_back(now_s);
  }

  double Age(double now_s) const { return times_.empty() ? kInfinity : now_s - times_.back(); }

  double RateHz(double now_s) const {
    const auto first = std::ranges::lower_bound(times_, now_s - kWindowSeconds);
    const auto gaps = static_cast<double>(times_.end() - first - 1);
    if (gaps < 1 || *first == times_.back()) return (gaps + 1) / kWindowSeconds;
    // A silence counts once it is longer than the usual gap.
    return std::min(gaps / (times_.back() - *first), (gaps + 1) / (now_s - *first));
  }

 private:
  static constexpr double kWindowSeconds = 2;

  std::deque<double> times_;
};

}  // namespace screeway
