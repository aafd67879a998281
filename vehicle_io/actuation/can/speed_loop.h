#pragma once

#include <optional>

#include "proto/actuation.pb.h"
#include "proto/config.pb.h"

namespace screeway {

// Controls the speed with throttle and brake. It asks for an acceleration in proportion to the
// speed error, and estimates slope and drag from how far the real acceleration falls short.
class SpeedLoop {
 public:
  // Each pedal goes from 0, released, to 1, full.
  struct Shares {
    double throttle = 0;
    double brake = 0;
  };

  SpeedLoop(CanConfig::Pedals pedals, const VehicleConfig& vehicle);

  // Speeds count in the direction of the gear. The brake is held in full to stay at rest, and when
  // the speed is not measured.
  Shares Step(double now_s, double wanted_m_s, std::optional<double> measured_m_s);

 private:
  struct Last {
    double time_s;
    double speed_m_s;
    double asked_m_s2;
  };

  CanConfig::Pedals pedals_;
  double acceleration_m_s2_;
  double braking_m_s2_;
  std::optional<Last> last_;
  double resistance_m_s2_ = 0;
};

}  // namespace screeway
