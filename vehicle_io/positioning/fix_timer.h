#pragma once

#include <deque>

#include "vehicle_io/positioning/clock_map.h"
#include "vehicle_io/positioning/fix.h"

namespace screeway {

// Gives each report's time by the bridge's clock: when it would have arrived with the least delay
// seen. HDT, THS and VTG have no stamp. They are dated by the epoch of fixes that they come with,
// or by their arrival if they come more often than fixes do.
class FixTimer {
 public:
  double Add(const Fix& fix, double arrival_s);

 private:
  // The last few intervals between events.
  struct Rhythm {
    void Add(double time_s);

    std::optional<double> latest_s;
    std::deque<double> intervals_s;
  };

  ClockMap clock_;
  Rhythm epochs_;  // By the device's clock.
  Rhythm headings_;
  Rhythm velocities_;
  double usual_delay_s_ = 0;
};

}  // namespace screeway
