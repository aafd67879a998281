#pragma once

#include <map>
#include <optional>

#include "vehicle_io/hardware/hardware.h"

namespace screeway {

// The mean rate of an event, between its first and its last occurrence.
class Rate {
 public:
  void Add(double time_s) {
    if (count_++ == 0) first_s_ = time_s;
    last_s_ = time_s;
  }
  double hz() const { return last_s_ > first_s_ ? (count_ - 1) / (last_s_ - first_s_) : 0; }

 private:
  int count_ = 0;
  double first_s_ = 0;
  double last_s_ = 0;
};

// The devices' latest readings and their rates.
struct Survey {
  double seconds = 0;
  struct Lidar {
    Scan scan;
    Rate scans;
  };
  std::map<std::string, Lidar> lidars;  // By Scan.sensor.
  std::optional<GnssFix> fix;
  Rate fixes;
  std::optional<Pose> pose;
  std::optional<double> clock_offset_s;  // See ClockOffsetMeter.
};

Survey ListenTo(Hardware& hardware, const Config& config, double seconds);

}  // namespace screeway
