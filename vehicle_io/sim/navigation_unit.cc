#include "vehicle_io/sim/navigation_unit.h"

#include <utility>

namespace screeway {
namespace {

constexpr double kDriftShare = 0.01;
constexpr double kJumpMetres = 3;
constexpr double kFixWanderSpeed = 0.1;
constexpr double kFixPeriodSeconds = 0.1;
constexpr double kWheelScale = 1.02;
constexpr double kReckoningBias = Radians(0.05);
constexpr double kMisplacedMetres = 2;
constexpr double kMisplacedRad = Radians(10);
// A device that is configured without errors still claims these deviations.
constexpr double kLeastDeviationMetres = 0.01;
constexpr double kLeastDeviationRad = Radians(0.02);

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
  const bool misplaced = faults.Active(Fault::kMisplaced, time_s_);
  const bool has_gnss = !misplaced && !faults.Active(Fault::kNoGnss, time_s_);
  Wander(seconds, has_gnss);
  Reckon(truth, seconds, has_gnss, misplaced);

  fix_wander_ = faults.Active(Fault::kFixWanders, time_s_)
                    ? fix_wander_ + kFixWanderSpeed * seconds * drift_direction_
                    : Vec2();
  const bool drifts = faults.Active(Fault::kDrift, time_s_);
  if (drifts) {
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

  EarthFix& fix = *pose.mutable_fix();
  fix.set_time_s(kFixPeriodSeconds * std::floor(time_s_ / kFixPeriodSeconds + 1e-6));
  fix.set_x_m(pose.x_m() + fix_wander_.x);
  fix.set_y_m(pose.y_m() + fix_wander_.y);
  fix.set_z_m(pose.z_m());
  fix.set_heading_rad(pose.heading_rad());
  // The drift fault is Stentz and Hebert's: dead reckoning with a true heading, so the fix gives no
  // position.
  if (!drifts) fix.set_deviation_m(std::max(config_.position_error_m(), kLeastDeviationMetres));
  fix.set_heading_deviation_rad(std::max(Radians(config_.heading_error_deg()), kLeastDeviationRad));
  if (!has_gnss) pose.clear_fix();

  pose.set_x_m(pose.x_m() + reckoning_error_.position.x);
  pose.set_y_m(pose.y_m() + reckoning_error_.position.y);
  pose.set_heading_rad(WrapAngle(pose.heading_rad() + reckoning_error_.heading));
  if (!has_gnss) pose.set_speed_m_s(kWheelScale * pose.speed_m_s());
  return pose;
}

// A first-order Gauss-Markov process of unit variance. Without GNSS, only roll and pitch are
// measured.
void NavigationUnit::Wander(double seconds, bool has_gnss) {
  constexpr std::size_t kPitch = 4;
  const double kept = std::exp(-seconds / config_.error_wander_s());
  for (std::size_t k = has_gnss ? 0 : kPitch; k < errors_.size(); ++k)
    errors_.at(k) = kept * errors_.at(k) + std::sqrt(1 - kept * kept) * dice_.Normal();
}

void NavigationUnit::Reckon(const Pose& truth, double seconds, bool has_gnss, bool misplaced) {
  const double side = std::copysign(1.0, drift_direction_.y);
  Vec2& position = reckoning_error_.position;
  if (misplaced && !std::exchange(was_misplaced_, true)) {
    position = position + kMisplacedMetres * drift_direction_;
    reckoning_error_.heading += side * kMisplacedRad;
  }
  if (!has_gnss) reckoning_error_.heading += side * kReckoningBias * seconds;
  const double run = truth.speed_m_s() * std::cos(truth.pitch_rad()) * seconds;
  position = position + run * ((has_gnss ? 1 : kWheelScale) *
                                   Direction(truth.heading_rad() + reckoning_error_.heading) -
                               Direction(truth.heading_rad()));
}

}  // namespace screeway
