#include "vehicle_io/actuation/can/speed_loop.h"

#include <algorithm>

#include "common/arcs.h"

namespace screeway {

SpeedLoop::SpeedLoop(CanConfig::Pedals pedals, const VehicleConfig& vehicle)
    : pedals_(std::move(pedals)),
      acceleration_m_s2_(vehicle.acceleration_m_s2()),
      braking_m_s2_(vehicle.braking_m_s2()) {}

SpeedLoop::Shares SpeedLoop::Step(double now_s, double wanted_m_s,
                                  std::optional<double> measured_m_s) {
  if (!measured_m_s || (wanted_m_s == 0 && *measured_m_s < kRestSpeed)) {
    last_.reset();
    resistance_m_s2_ = 0;
    return {.brake = 1};
  }
  if (last_) {
    const double seconds = std::clamp(now_s - last_->time_s, 0.0, 0.25);
    const double shortfall = last_->asked_m_s2 * seconds - (*measured_m_s - last_->speed_m_s);
    resistance_m_s2_ += pedals_.learning_per_s() * shortfall;
  }
  const double asked = wanted_m_s == 0
                           ? -braking_m_s2_
                           : std::clamp(pedals_.gain_per_s() * (wanted_m_s - *measured_m_s),
                                        -braking_m_s2_, acceleration_m_s2_);
  last_ = {now_s, *measured_m_s, asked};

  const double throttle = pedals_.throttle().full_m_s2();
  const double brake = pedals_.brake().full_m_s2();
  // A stop counts on no help from the slope, so it never opens the throttle.
  if (wanted_m_s == 0) resistance_m_s2_ = std::min(resistance_m_s2_, 0.0);
  // Anti-windup: the estimate stays within what the pedals can give.
  resistance_m_s2_ =
      std::clamp(resistance_m_s2_, std::min(-brake - asked, 0.0), std::max(throttle - asked, 0.0));
  const double effort = asked + resistance_m_s2_;
  return {std::clamp(effort / throttle, 0.0, 1.0), std::clamp(-effort / brake, 0.0, 1.0)};
}

}  // namespace screeway
