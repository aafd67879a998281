#include "controller/motion_watch.h"

#include <fmt/core.h>

#include <utility>

#include "common/arcs.h"
#include "common/conversions.h"

namespace screeway {
namespace {

// Beyond the actuators' lag, for the set-point to get there and the pose to come back.
constexpr double kRoundTripSeconds = 0.04;
// So that one wild reading is no fault.
constexpr double kAstraySeconds = 0.03;
constexpr double kLongestStepSeconds = 0.2;
// It makes progress when it moves this share of its width, and should have by four times as far.
constexpr double kProgressShare = 0.25;
// Only another try can tell whether it is still stuck.
constexpr double kStuckPauseSeconds = 2;

}  // namespace

MotionWatch::MotionWatch(const Config& config)
    : vehicle_(config.vehicle()), safety_(config.safety()) {}

void MotionWatch::Follow(const SetPoint& set_point, const Pose& pose, bool steering_obeys) {
  const double step_s = set_point.time_s() - std::exchange(time_s_, set_point.time_s());
  const bool unbroken = step_s >= 0 && step_s < kLongestStepSeconds;
  // An old pose tells nothing of what became of the latest set-points.
  const bool judged = unbroken && std::abs(time_s_ - pose.time_s()) <= kRoundTripSeconds + 1e-6;
  if (!unbroken) {
    orders_.clear();
    stuck_until_s_ = -kInfinity;
  }
  tilt_rad_ = TiltOf(pose);
  FollowSteering(set_point, pose.curvature_per_m(), unbroken ? step_s : 0,
                 judged && steering_obeys);
  FollowProgress(set_point, ToPose2(pose).position, judged ? step_s : 0);
}

// Steering may be as quick as it likes, but no slower than the configuration says.
void MotionWatch::FollowSteering(const SetPoint& set_point, double curvature, double seconds,
                                 bool obeys) {
  orders_.push_back({time_s_, set_point.curvature_per_m()});
  while (orders_.front().time_s < time_s_ - vehicle_.lag_s() - kRoundTripSeconds)
    orders_.pop_front();
  const auto [least, most] = std::ranges::minmax(orders_, {}, &Order::curvature);
  const double turn = seconds / vehicle_.SteeringSeconds(1);
  lowest_ = std::min(lowest_ + turn, least.curvature);
  highest_ = std::max(highest_ - turn, most.curvature);

  const double tolerance = safety_.steering_tolerance_per_m();
  if (jammed_at_) {
    // A vehicle that is held gives its wheels no reason to turn farther than to their set-point.
    const bool caught_up = std::abs(curvature - set_point.curvature_per_m()) < tolerance;
    if (std::abs(curvature - *jammed_at_) > tolerance / 2 || (caught_up && set_point.arming() == 0))
      jammed_at_.reset();
  }
  if (!obeys || jammed_at_) {
    // It then sets off from where it is.
    lowest_ = std::min(lowest_, curvature);
    highest_ = std::max(highest_, curvature);
    orders_.push_back({time_s_, curvature});
  }
  const bool astray = curvature < lowest_ - tolerance || curvature > highest_ + tolerance;
  astray_s_ = astray ? astray_s_ + seconds : 0;
  if (astray_s_ > kAstraySeconds) jammed_at_ = curvature;
}

void MotionWatch::FollowProgress(const SetPoint& set_point, Vec2 position, double seconds) {
  const double progress = kProgressShare * 2 * vehicle_.body().half_width;
  if (set_point.speed_m_s() != 0) {
    asked_s_ += seconds;
    // A vehicle that shunts to and fro moves, although it stays in one place.
    if (std::exchange(reversing_, set_point.speed_m_s() < 0) != (set_point.speed_m_s() < 0)) {
      shunted_m_ += Distance(position, std::exchange(anchor_, position));
    }
  }
  asked_m_ += std::abs(set_point.speed_m_s()) * seconds;
  const bool stuck = asked_s_ > safety_.stuck_after_s() && asked_m_ > 4 * progress;
  if (stuck) stuck_until_s_ = time_s_ + kStuckPauseSeconds;
  if (stuck || set_point.arming() == 0 || shunted_m_ + Distance(position, anchor_) > progress) {
    anchor_ = position;
    asked_s_ = asked_m_ = shunted_m_ = 0;
  }
}

std::string MotionWatch::Fault() const {
  if (tilt_rad_ > Radians(safety_.max_tilt_deg())) {
    return fmt::format("it is tilted {:.0f} degrees; drive it to level ground by hand",
                       Degrees(tilt_rad_));
  }
  if (jammed_at_) return "the steering does not follow its commands; it must be seen to move again";
  return time_s_ < stuck_until_s_ ? "it is stuck: it was told to move, and did not" : "";
}

}  // namespace screeway
