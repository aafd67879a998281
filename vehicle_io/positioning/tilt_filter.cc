#include "vehicle_io/positioning/tilt_filter.h"

#include <Eigen/Geometry>

#include "common/arcs.h"

namespace screeway {
namespace {

constexpr double kSettleSeconds = 0.5;
constexpr double kLongestGapSeconds = 0.5;
// The time constants of the correction, of the speed's derivative, and of the gyro's bias.
constexpr double kCorrectionSeconds = 3;
constexpr double kSpeedSeconds = 0.1;
constexpr double kBiasSeconds = 5;
// A standing vehicle's gyro that reads less than this, in rad/s, reads its own bias.
constexpr double kLargestBias = 0.05;

}  // namespace

void TiltFilter::Add(double time_s, const Eigen::Vector3d& turn_rates_rad_s,
                     const Eigen::Vector3d& acceleration_g, double speed_m_s) {
  const double step_s = time_s - time_s_.value_or(-kInfinity);
  time_s_ = time_s;
  if (step_s < 0 || step_s > kLongestGapSeconds) {
    age_s_ = 0;
    smooth_speed_ = speed_m_s;
    return;
  }
  if (step_s == 0) return;
  age_s_ += step_s;
  // At first, each filter gives the mean of all the samples so far.
  const auto share = [&](double age_s, double constant_s) {
    return std::min(step_s / std::min(age_s, constant_s), 1.0);
  };
  if (std::abs(speed_m_s) < kRestSpeed && turn_rates_rad_s.norm() < kLargestBias) {
    rested_s_ += step_s;
    bias_ += share(rested_s_, kBiasSeconds) * (turn_rates_rad_s - bias_);
  }
  rates_ = turn_rates_rad_s - bias_;
  const double speeding = (speed_m_s - smooth_speed_) / std::max(kSpeedSeconds, step_s);
  smooth_speed_ += speeding * step_s;
  const Eigen::Vector3d own(speeding, speed_m_s * rates_.z(), -speed_m_s * rates_.y());
  up_ += step_s * up_.cross(rates_);
  up_ += share(age_s_, kCorrectionSeconds) * (acceleration_g - own / kGravity - up_);
  up_.normalize();
}

std::optional<Fix> TiltFilter::Report() const {
  if (age_s_ < kSettleSeconds) return std::nullopt;
  Fix fix;
  fix.device_time_s = time_s_;
  fix.pitch_rad = std::atan2(-up_.x(), up_.tail<2>().norm());
  fix.roll_rad = std::atan2(up_.y(), up_.z());
  fix.yaw_rate_rad_s =
      up_.tail<2>().dot(rates_.tail<2>()) / std::max(up_.tail<2>().squaredNorm(), 0.1);
  return fix;
}

}  // namespace screeway
