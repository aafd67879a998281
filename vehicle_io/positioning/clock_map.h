#pragma once

#include <optional>

namespace screeway {

// Maps a device's clock to the bridge's. Transport only ever adds delay, so the smallest difference
// between arrival and stamp is the best estimate. The smallest delay itself cannot be seen: the
// caller subtracts it. Follows a drift of up to 200 parts a million, and starts again after a step.
class ClockMap {
 public:
  // Learns from one message, and gives its time by the bridge's clock, never after its arrival. The
  // device's clock must not wrap. A clock that stands still gives the same time again and again.
  double Add(double device_s, double arrival_s);

  // Add must have been called.
  double ToBridge(double device_s) const { return device_s + *offset_s_; }

 private:
  // An unbroken run of messages that all came much later than their stamps say.
  struct LateRun {
    double since_s;
    double offset_s;
    int messages = 0;
  };

  std::optional<double> offset_s_;
  double latest_device_s_ = 0;
  std::optional<LateRun> late_;
};

}  // namespace screeway
