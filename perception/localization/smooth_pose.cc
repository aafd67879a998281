#include "perception/localization/smooth_pose.h"

#include <utility>

#include "perception/localization/pose_filter.h"

namespace screeway {
namespace {

// Metres of correction that the pose takes for each metre driven. It takes least among upright
// things, whose place in perception's map would be smeared. Without scans, a small correction is
// the odometry's own recent error, which must not build up.
constexpr double kLeanAmongThings = 0.02;
constexpr double kLeanInTheOpen = 0.05;
constexpr double kSmallLean = 0.15;
constexpr double kSmallCorrectionMetres = 0.3;
constexpr double kHeadingLeanPerMetre = Radians(0.5);
constexpr double kLeanSeconds = 0.15;
// While the wheels stand, the pose moves only if the vehicle has clearly slid.
constexpr double kLeastSlideMetres = 0.1;
constexpr double kLeastSlideRad = Radians(1);
// A vehicle that finds itself in the saved map only after it has set off is off its route, so it
// leans this many times as fast.
constexpr double kCatchUp = 8;

}  // namespace

void SmoothPose::JumpTo(const Pose2& pose) {
  pose_ = pose;
  withheld_ = {};
}

void SmoothPose::JumpToHeight(double z_m) {
  z_m_ = z_m;
  z_correction_m_ = 0;
}

void SmoothPose::Move(const Pose2& motion) { pose_ = Compose(pose_, motion); }

void SmoothPose::MoveUnlessAtRest(const Pose2& motion) { withheld_ = Compose(withheld_, motion); }

void SmoothPose::LeanToward(const Pose2& estimate, const OdometryStep& step,
                            const Conditions& conditions) {
  if (!conditions.at_rest || Norm(withheld_.position) > kLeastSlideMetres ||
      std::abs(withheld_.heading) > kLeastSlideRad) {
    Move(std::exchange(withheld_, {}));
  }
  if (conditions.may_step) JumpTo(estimate);
  catches_up_ = catches_up_ && Distance(estimate.position, pose_.position) > kLeastSlideMetres;
  const double metres = std::abs(step.run_m) * (catches_up_ ? kCatchUp : 1);
  const double share = std::min(step.seconds / kLeanSeconds, 1.0);
  const Vec2 correction = estimate.position - pose_.position;
  const bool small = Norm(correction) < kSmallCorrectionMetres + conditions.fix_slack_m;
  const double lean = conditions.scans_hold ? kLeanAmongThings
                      : small               ? kSmallLean
                                            : kLeanInTheOpen;
  pose_.position = pose_.position + AtMost(share * correction, lean * metres);
  pose_.heading +=
      MoveToward(0, share * WrapAngle(estimate.heading - pose_.heading),
                 kHeadingLeanPerMetre * metres + kLeanAmongThings * std::abs(step.turn_rad));
  const double lift = MoveToward(0, share / 2 * z_correction_m_, kLeanInTheOpen * metres);
  z_m_ += lift;
  z_correction_m_ -= lift;
}

}  // namespace screeway
