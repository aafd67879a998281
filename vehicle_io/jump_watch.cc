#include "vehicle_io/jump_watch.h"

#include <utility>

#include "common/arcs.h"
#include "common/conversions.h"
#include "vehicle_io/positioning/fix_follower.h"

namespace screeway {
namespace {

// The configuration gives the braking on the worst ground; on the best it is this many times that.
constexpr double kStrongBraking = 1.5;
// After a gap in the poses, a step of more than this many times safety.max_pose_jump_m is more
// likely the work of a driver than a positioning error.
constexpr double kLargestLikelyJump = 5;

}  // namespace

JumpWatch::JumpWatch(const Config& config)
    : vehicle_(config.vehicle()), max_jump_m_(config.safety().max_pose_jump_m()) {}

void JumpWatch::NoteCommand(double now_s, double speed) {
  const double seconds = std::max(now_s - std::exchange(reckoned_to_s_, now_s), 0.0);
  const auto advance = [&](Reckoning& motion, double braking) {
    const bool speeds_up = (command_ - motion.speed) * motion.speed >= 0;
    const double after = MoveToward(motion.speed, command_,
                                    (speeds_up ? vehicle_.acceleration_m_s2() : braking) * seconds);
    motion = {after, motion.run + (motion.speed + after) / 2 * seconds};
  };
  advance(weak_brakes_, vehicle_.braking_m_s2());
  advance(strong_brakes_, kStrongBraking * vehicle_.braking_m_s2());
  command_ = speed;
}

double JumpWatch::Filter(Pose& pose) {
  double jump_m = 0;
  if (const std::optional<Pose> last = std::exchange(last_pose_, pose)) {
    NoteCommand(pose.time_s(), command_);
    const Vec2 surprise = Surprise(*last, pose);
    if (Norm(surprise) > max_jump_m_) {
      // A position that jumps back to where it was expected is no fault.
      if (Norm(offset_ + surprise) > Norm(offset_)) jump_m = Norm(surprise);
      if (!MayHaveBeenMoved(*last, pose, surprise)) offset_ = offset_ + surprise;
    }
    const double run = Distance(ToPose2(*last).position + surprise, ToPose2(pose).position);
    offset_ = offset_ - AtMost(offset_, FixFollower::kOffsetRate * run);
  }
  reckoned_to_s_ = pose.time_s();
  weak_brakes_ = strong_brakes_ = {pose.speed_m_s(), 0};
  pose.set_x_m(pose.x_m() - offset_.x);
  pose.set_y_m(pose.y_m() - offset_.y);
  return jump_m;
}

Vec2 JumpWatch::Surprise(const Pose& last, const Pose& pose) const {
  const double seconds = std::max(pose.time_s() - last.time_s(), 0.0);
  const double lagged_run = weak_brakes_.run + (last.speed_m_s() - weak_brakes_.speed) *
                                                   std::min(vehicle_.actuator_lag_s(), seconds);
  // A driver who has taken over does not follow the commands.
  const double steady_run = seconds * (last.speed_m_s() + pose.speed_m_s()) / 2;
  const auto [shortest, longest] =
      std::minmax({lagged_run, strong_brakes_.run, AtRest(pose) ? lagged_run : steady_run});
  const Frame chord({ToPose2(last).position,
                     last.heading_rad() + WrapAngle(pose.heading_rad() - last.heading_rad()) / 2});
  const Vec2 position = ToPose2(pose).position;
  return position - chord.ToWorld({std::clamp(chord.ToLocal(position).x, shortest, longest), 0});
}

bool JumpWatch::MayHaveBeenMoved(const Pose& last, const Pose& pose, Vec2 surprise) const {
  return Norm(surprise) > kLargestLikelyJump * max_jump_m_ &&
         Distance(ToPose2(last).position, ToPose2(pose).position) <
             vehicle_.max_speed_m_s() * (pose.time_s() - last.time_s());
}

}  // namespace screeway
