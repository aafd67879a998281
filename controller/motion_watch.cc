#include "controller/motion_watch.h"

#include <fmt/core.h>

#include <utility>

#include "common/arcs.h"
#include "common/conversions.h"

namespace screeway {
namespace {

// The time for a set-point to reach the vehicle and a pose to come back, beyond the actuators' lag.
constexpr double kRoundTripSeconds = 0.04;
// Steering must be out of range for this long, so that one wild reading is no fault.
constexpr double kAstraySeconds = 0.03;
// Tyres that scrub make a skid-steer vehicle's turn rate late and uneven. The rate may be off by
// this share of the highest turn rate, and by more for kTurnAstraySeconds.
constexpr double kTurnRateTolerance = 0.4;
constexpr double kTurnAstraySeconds = 1;
constexpr double kLongestStepSeconds = 0.2;
// Progress is a move of this share of the vehicle's width. The vehicle can count as stuck only once
// it has been told to drive four times as far.
constexpr double kProgressShare = 0.25;
// The fault clears after this pause, because only another try can tell whether the vehicle is still
// stuck.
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
  const SpeedAndArc ordered{pose.speed_m_s(), set_point.curvature_per_m(),
                            set_point.turn_rate_rad_s()};
  const Steering steering =
      vehicle_.skids()
          ? Steering{ordered.turn_rate(), vehicle_.MotionOf(pose).turn_rate(),
                     vehicle_.turn_acceleration(), kTurnRateTolerance * vehicle_.max_turn_rate(),
                     kTurnAstraySeconds}
          : Steering{ordered.curvature, pose.curvature_per_m(), 1 / vehicle_.SteeringSeconds(1, 0),
                     safety_.steering_tolerance_per_m(), kAstraySeconds};
  FollowSteering(steering, set_point.arming() != 0, unbroken ? step_s : 0,
                 judged && steering_obeys);
  FollowProgress(set_point, ToPose2(pose), judged ? step_s : 0);
}

// Steering may be faster, but not slower, than the configuration says.
void MotionWatch::FollowSteering(const Steering& steering, bool armed, double seconds, bool obeys) {
  const auto [ordered, measured, rate, tolerance, patience_s] = steering;
  orders_.push_back({time_s_, ordered});
  while (orders_.front().time_s < time_s_ - vehicle_.lag_s() - kRoundTripSeconds)
    orders_.pop_front();
  const auto [least, most] = std::ranges::minmax(orders_, {}, &Order::steering);
  const double turn = seconds * rate;
  lowest_ = std::min(lowest_ + turn, least.steering);
  highest_ = std::max(highest_ - turn, most.steering);

  if (jammed_at_) {
    // A vehicle that is held gives its wheels no reason to turn farther than to their set-point.
    const bool caught_up = std::abs(measured - ordered) < tolerance;
    if (std::abs(measured - *jammed_at_) > tolerance / 2 || (caught_up && !armed))
      jammed_at_.reset();
  }
  if (!obeys || jammed_at_) {
    // When the steering obeys again, it starts from the measured value.
    lowest_ = std::min(lowest_, measured);
    highest_ = std::max(highest_, measured);
    orders_.push_back({time_s_, measured});
  }
  const bool astray = measured < lowest_ - tolerance || measured > highest_ + tolerance;
  astray_s_ = astray ? astray_s_ + seconds : 0;
  if (astray_s_ > patience_s) jammed_at_ = measured;
}

void MotionWatch::FollowProgress(const SetPoint& set_point, const Pose2& pose, double seconds) {
  const Vec2 position = pose.position;
  const double progress = kProgressShare * 2 * vehicle_.body().half_width;
  // In a turn on the spot, progress is the distance that the body's corner moves.
  const double corner_speed = set_point.turn_rate_rad_s() * vehicle_.body().Reach();
  const double turned = WrapAngle(pose.heading - std::exchange(heading_, pose.heading));
  if (corner_speed != 0)
    shunted_m_ += (corner_speed > 0 ? turned : -turned) * vehicle_.body().Reach();
  if (set_point.speed_m_s() != 0 || corner_speed != 0) asked_s_ += seconds;
  if (set_point.speed_m_s() != 0) {
    // A vehicle that shunts to and fro moves, although it stays in one place.
    if (std::exchange(reversing_, set_point.speed_m_s() < 0) != (set_point.speed_m_s() < 0)) {
      shunted_m_ += Distance(position, std::exchange(anchor_, position));
    }
  }
  asked_m_ += (std::abs(set_point.speed_m_s()) + std::abs(corner_speed)) * seconds;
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
