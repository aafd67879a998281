#include "vehicle_io/positioning/fix_timer.h"

#include <algorithm>
#include <cmath>

namespace screeway {

void FixTimer::Rhythm::Add(double time_s) {
  if (latest_s && time_s > *latest_s + 1e-3) intervals_s.push_back(time_s - *latest_s);
  if (intervals_s.size() > 6) intervals_s.pop_front();
  latest_s = time_s;
}

double FixTimer::Add(const Fix& fix, double arrival_s) {
  // The share of a period by which a sentence may come ahead of its epoch's GGA.
  constexpr double kLead = 0.15;
  constexpr double kMaxMissedEpochs = 3;
  const bool is_epoch = fix.position || fix.quality;
  if (fix.device_time_s) {
    const double time_s = clock_.Add(*fix.device_time_s, arrival_s);
    usual_delay_s_ += 0.05 * (std::min(arrival_s - time_s, 0.1) - usual_delay_s_);
    if (is_epoch) epochs_.Add(*fix.device_time_s);
    return time_s;
  }

  const double by_arrival_s = arrival_s - usual_delay_s_;
  if (is_epoch || (!fix.heading_rad && !fix.speed_m_s)) return by_arrival_s;
  Rhythm& own = fix.heading_rad ? headings_ : velocities_;
  own.Add(arrival_s);
  if (epochs_.intervals_s.empty()) return by_arrival_s;
  const double period_s = std::ranges::min(epochs_.intervals_s);
  if (own.intervals_s.size() > 3 && std::ranges::max(own.intervals_s) < 0.7 * period_s) {
    return by_arrival_s;
  }
  const double epoch_s = clock_.ToBridge(*epochs_.latest_s);
  const double epochs_on = std::floor((arrival_s - epoch_s) / period_s + kLead);
  if (epochs_on > kMaxMissedEpochs) return by_arrival_s;
  return std::min(epoch_s + epochs_on * period_s, arrival_s);
}

}  // namespace screeway
