#pragma once

#include <Eigen/Core>
#include <optional>

#include "vehicle_io/positioning/fix.h"

namespace screeway {

// Roll, pitch and turn rate from a bare IMU: a complementary filter. The gyro carries the vertical,
// and the accelerometer, less the vehicle's own acceleration, slowly corrects it.
class TiltFilter {
 public:
  // Both vectors are on the vehicle's axes. `speed_m_s` is negative in reverse.
  void Add(double time_s, const Eigen::Vector3d& turn_rates_rad_s,
           const Eigen::Vector3d& acceleration_g, double speed_m_s);

  // The attitude at the last sample, with its time; nothing until the vertical has settled.
  std::optional<Fix> Report() const;

 private:
  std::optional<double> time_s_;
  double age_s_ = 0;
  Eigen::Vector3d up_ = Eigen::Vector3d::UnitZ();
  Eigen::Vector3d bias_ = Eigen::Vector3d::Zero();
  Eigen::Vector3d rates_ = Eigen::Vector3d::Zero();
  double smooth_speed_ = 0;
  double rested_s_ = 0;
};

}  // namespace screeway
