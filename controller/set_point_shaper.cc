#include "controller/set_point_shaper.h"

#include "common/arcs.h"

namespace screeway {
namespace {

constexpr double kTrimSeconds = 1;
constexpr double kMaxTrimShare = 0.15;

}  // namespace

SpeedAndArc SetPointShaper::Limit(SpeedAndArc wish, const Pose& pose) const {
  auto [speed, curvature, spin] = vehicle_.WithinLimits(wish);
  const double moving = pose.speed_m_s();
  if (speed * moving < 0 && std::abs(moving) > kRestSpeed) {
    // The new arc was judged for the other gear, so the old one is kept until the vehicle stands.
    speed = 0;
    curvature = curvature_;
  }
  const double sharpest =
      std::max(std::abs(curvature), std::abs(vehicle_.MotionOf(pose).curvature));
  return {MoveToward(0, speed, vehicle_.SpeedOn(sharpest)),
          MoveToward(0, curvature, vehicle_.CurvatureAt(moving)), spin};
}

SetPoint SetPointShaper::Shape(double now_s, SpeedAndArc motion, const Pose& pose) {
  // A skid-steer base has no steering to be misaligned.
  if (!vehicle_.skids()) LearnTrim(now_s, pose);
  const double lock = vehicle_.max_curvature();
  curvature_ = motion.curvature;
  SetPoint set_point;
  set_point.set_time_s(now_s);
  set_point.set_speed_m_s(motion.speed);
  set_point.set_curvature_per_m(std::clamp(curvature_ - trim_, -lock, lock));
  set_point.set_turn_rate_rad_s(motion.spin);
  if (!vehicle_.skids()) in_flight_.push_back({now_s, set_point.curvature_per_m()});
  return set_point;
}

void SetPointShaper::LearnTrim(double now_s, const Pose& pose) {
  if (now_s < expected_.time_s) in_flight_.clear();
  const double lock = vehicle_.max_curvature();
  for (; !in_flight_.empty() && in_flight_.front().time_s < now_s - vehicle_.lag_s();
       in_flight_.pop_front()) {
    const Sent& sent = in_flight_.front();
    const double seconds = std::clamp(sent.time_s - expected_.time_s, 0.0, kTrimSeconds);
    expected_ = {sent.time_s,
                 vehicle_.Advance({{}, {0, expected_.curvature}}, {0, sent.curvature}, seconds)
                     .motion.curvature};
    // Only settled steering, away from its stops and under way, shows the error.
    if (expected_.curvature != sent.curvature || std::abs(pose.curvature_per_m()) > 0.95 * lock ||
        AtRest(pose)) {
      continue;
    }
    const double error = pose.curvature_per_m() - expected_.curvature;
    trim_ = MoveToward(0, trim_ + (error - trim_) * seconds / kTrimSeconds, kMaxTrimShare * lock);
  }
}

}  // namespace screeway
