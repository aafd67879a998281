#include "perception/voting/grip_watch.h"

#include "common/conversions.h"
#include "proto/config.pb.h"
#include "proto/driving.pb.h"

namespace screeway {
namespace {

// Over a shorter time, the wander of the position would pass for acceleration.
constexpr double kWindowSeconds = 0.8;
// Tyres that grip still creep, so the vehicle slides only when it turns less than this share.
constexpr double kSlidingTurnShare = 0.7;
// The grip is believed to have doubled after this much driving without a slip.
constexpr double kRecoveryMetres = 500;
// No ground that can be driven at all holds less than this share of the configured braking. A lower
// reading comes from a fault, which is for the controller's watches to report.
constexpr double kLeastShare = 0.25;

}  // namespace

GripWatch::GripWatch(const Config& config)
    : vehicle_(config.vehicle()),
      best_(std::max(vehicle_.braking(), config.vehicle().max_cornering_m_s2())) {}

void GripWatch::Add(const SetPoint& set_point) {
  if (orders_.size() > 200) orders_.pop_front();
  // A vehicle that is not armed may be in a driver's hands.
  orders_.emplace_back(set_point.time_s() + vehicle_.lag_s(),
                       set_point.arming() != 0 ? std::abs(set_point.speed_m_s()) : NAN);
}

void GripWatch::Add(const Pose& pose) {
  while (orders_.size() > 1 && orders_[1].first <= pose.time_s()) orders_.pop_front();
  const double seconds = samples_.empty() ? 0 : pose.time_s() - samples_.back().time_s;
  if (seconds <= 0 || seconds > kWindowSeconds / 4) samples_.clear();
  samples_.push_back({pose.time_s(),
                      {ToPose2(pose), vehicle_.MotionOf(pose)},
                      orders_.empty() ? NAN : orders_.front().second});
  if (pose.time_s() - samples_.front().time_s < kWindowSeconds) return;

  grip_ *= std::exp2(std::abs(pose.speed_m_s()) * seconds / kRecoveryMetres);
  const double achieved = SaturatedAcceleration().value_or(kInfinity);
  if (achieved < margins::kHazardBraking * vehicle_.braking() &&
      achieved > kLeastShare * vehicle_.braking()) {
    grip_ = std::min(grip_, margins::kMeasuredGrip * achieved);
  }
  if (grip_ > best_) grip_ = kInfinity;
  samples_.pop_front();
}

std::optional<double> GripWatch::SaturatedAcceleration() const {
  const Sample& first = samples_.front();
  const Sample& middle = samples_[samples_.size() / 2];
  const Sample& last = samples_.back();
  // Wheels that slip misreport the speed, so it is taken from the positions.
  const auto velocity = [](const Sample& from, const Sample& to) {
    return 1 / (to.time_s - from.time_s) * (to.state.pose.position - from.state.pose.position);
  };
  const Vec2 before = velocity(first, middle);
  const Vec2 after = velocity(middle, last);
  const double seconds = last.time_s - first.time_s;
  const double acceleration = Distance(before, after) / (seconds / 2);
  // A slow vehicle could stop within the window, and would then seem to brake weakly.
  if (Norm(after) < vehicle_.braking() * seconds / 2) return std::nullopt;

  const double slowing = (Norm(before) - Norm(after)) / (seconds / 2);
  bool brakes_fully = true;
  double steered = 0;
  for (const Sample& sample : samples_) {
    const double speed = Norm(after) + slowing * (last.time_s - seconds / 4 - sample.time_s);
    brakes_fully &= sample.ordered_speed < speed - vehicle_.braking() * seconds / 4;
    steered += sample.state.motion.curvature * sample.state.motion.speed;
  }
  steered *= seconds / static_cast<double>(samples_.size());
  const double turned = WrapAngle(last.state.pose.heading - first.state.pose.heading);
  const bool slides = std::abs(steered) / seconds * Norm(after) > vehicle_.braking() / 2 &&
                      turned / steered < kSlidingTurnShare;
  return brakes_fully || slides ? std::optional(acceleration) : std::nullopt;
}

}  // namespace screeway
