#include "vehicle_io/positioning/clock_map.h"

#include <algorithm>

namespace screeway {
namespace {

constexpr double kMaxDrift = 200e-6;
constexpr double kMaxDisorderS = 0.5;  // A stamp further back than this is a step.
constexpr double kMaxJitterS = 0.1;
// A backlog comes all at once, so lateness that lasts this long is taken for a small step of the
// clock.
constexpr double kLastingS = 1;
constexpr int kLastingMessages = 4;

}  // namespace

double ClockMap::Add(double device_s, double arrival_s) {
  const double offset_s = arrival_s - device_s;
  if (!offset_s_ || device_s < latest_device_s_ - kMaxDisorderS) {
    offset_s_ = offset_s;
    latest_device_s_ = device_s;
    late_.reset();
  }
  const double advance_s = std::max(device_s - latest_device_s_, 0.0);
  latest_device_s_ += advance_s;
  offset_s_ = std::min(*offset_s_ + kMaxDrift * advance_s, offset_s);

  if (offset_s < *offset_s_ + kMaxJitterS) {
    late_.reset();
  } else if (advance_s > 0) {
    if (!late_) late_ = LateRun{arrival_s, offset_s};
    late_->offset_s = std::min(late_->offset_s, offset_s);
    if (++late_->messages >= kLastingMessages && arrival_s - late_->since_s >= kLastingS) {
      offset_s_ = late_->offset_s;
      late_.reset();
    }
  }
  return ToBridge(device_s);
}

}  // namespace screeway
