#include "vehicle_io/sim/navigation_unit.h"

namespace screeway {
namespace {

constexpr double kDriftShare = 0.01;
constexpr double kJumpMetres = 3;

}  // namespace

NavigationUnit::NavigationUnit(SimulatorConfig config, std::uint32_t seed)
    : config_(std::move(config)),
      dice_(seed, 1),
      drift_direction_(Direction(2 * kPi * dice_.Uniform())) {
  for (double& error : errors_) error = dice_.Normal();
}

Pose NavigationUnit::Measure(const Pose& truth, const Faults& faults) {
  const double seconds = truth.time_s() - time_s_;
  time_s_ = truth.time_s();
  // A first-order Gauss-Markov process of unit variance.
  const double kept = std::exp(-seconds / config_.error_wander_s());
  for (double& error : errors_) error = kept * error + std::sqrt(1 - kept * kept) * dice_.Normal();

  if (faults.Active(Fault::kDrift, time_s_)) {
    drift_ = drift_ + kDriftShare * std::abs(truth.speed_m_s()) * seconds * drift_direction_;
  }
  if (!faults.Active(Fault::kPoseJump, time_s_)) {
    jump_ = {};
  } else if (Norm(jump_) == 0) {
    jump_ = kJumpMetres * Direction(truth.heading_rad() + kPi / 2);
  }

  const auto [x, y, z, heading, pitch, roll] = errors_;
  Pose pose = truth;
  pose.set_x_m(truth.x_m() + x * config_.position_error_m() + drift_.x + jump_.x);
  pose.set_y_m(truth.y_m() + y * config_.position_error_m() + drift_.y + jump_.y);
  pose.set_z_m(truth.z_m() + z * config_.position_error_m());
  pose.set_heading_rad(
      WrapAngle(truth.heading_rad() + heading * Radians(config_.heading_error_deg())));
  pose.set_pitch_rad(truth.pitch_rad() + pitch * Radians(config_.tilt_error_deg()));
  pose.set_roll_rad(truth.roll_rad() + roll * Radians(config_.tilt_error_deg()));
  return pose;
}

}  // namespace screeway
