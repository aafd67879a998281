#include "perception/voting/ride_watch.h"

#include "common/geometry.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

constexpr double kQuickSeconds = 0.05;
constexpr double kLengthsRemembered = 3;
// The root mean square of the speed at which the body's ends may be thrown up and down, in m/s.
constexpr double kBearableShaking = 0.3;

}  // namespace

RideWatch::RideWatch(const Config& config)
    : length_(config.vehicle().front_m() + config.vehicle().rear_m()),
      least_speed_(config.controller().cruise_speed_m_s() / 4) {}

void RideWatch::Add(const Pose& pose) {
  const double seconds = pose.time_s() - last_.time_s();
  const Eigen::Vector2d turn(pose.pitch_rad() - last_.pitch_rad(),
                             WrapAngle(pose.roll_rad() - last_.roll_rad()));
  last_ = pose;
  if (seconds <= 0 || seconds > 4 * kQuickSeconds) return;
  const double speed = std::abs(pose.speed_m_s());
  const auto share = [](double part, double whole) { return 1 - std::exp(-part / whole); };
  quick_rate_ += share(seconds, kQuickSeconds) * (turn / seconds - quick_rate_);
  slow_rate_ += share(speed * seconds, length_ / 2) * (quick_rate_ - slow_rate_);
  const double shaking = length_ / 2 * (quick_rate_ - slow_rate_).norm();
  const double weight = share(speed * seconds, kLengthsRemembered * length_);
  shaking_squared_ += weight * (shaking * shaking - shaking_squared_);
  speed_squared_ += weight * (speed * speed - speed_squared_);
}

double RideWatch::SpeedLimit() const {
  // Well under the limit, what is measured is mostly the noise of the pose.
  if (shaking_squared_ < kBearableShaking * kBearableShaking / 4) return kInfinity;
  return std::max(kBearableShaking * std::sqrt(speed_squared_ / shaking_squared_), least_speed_);
}

}  // namespace screeway
