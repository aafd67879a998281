#include "perception/localization/step_reader.h"

#include <utility>

#include "common/arcs.h"
#include "common/conversions.h"

namespace screeway {
namespace {

// The configuration gives the braking on the worst ground; the best ground gives this many times as
// much.
constexpr double kStrongBraking = 1.5;
constexpr double kLongestPeriodSeconds = 0.25;
// Odometry that differs by more than this from what the speeds explain has jumped.
constexpr double kLeastJumpMetres = 0.25;
// Across a gap, the path may bend away from its chord by this share of its length.
constexpr double kGapBendShare = 0.03;
// The longer a gap, the likelier that somebody has moved the vehicle meanwhile.
constexpr double kGapCreepSpeed = 0.015;
constexpr double kGravity = 9.81;
constexpr double kStillSpeed = 0.005;
constexpr double kStillTurnRate = Radians(0.5);

}  // namespace

StepReader::StepReader(const Config& config) : vehicle_(config.vehicle()) {}

void StepReader::NoteCommand(double now_s, double speed) {
  const double seconds = std::max(now_s - std::exchange(reckoned_to_s_, now_s), 0.0);
  const auto advance = [&](Reckoning& motion, double braking) {
    const bool speeds_up = (command_ - motion.speed) * motion.speed >= 0;
    const double rate = speeds_up ? vehicle_.acceleration_m_s2() : braking;
    const double changing_s = std::min(seconds, std::abs(command_ - motion.speed) / rate);
    const double after = MoveToward(motion.speed, command_, rate * seconds);
    motion = {after, motion.run + after * seconds + (motion.speed - after) / 2 * changing_s};
  };
  advance(weak_brakes_, vehicle_.braking_m_s2());
  advance(strong_brakes_, kStrongBraking * vehicle_.braking_m_s2());
  command_ = speed;
}

OdometryStep StepReader::Read(const Pose& last, const Pose& odometry) {
  NoteCommand(odometry.time_s(), command_);
  const auto [shortest, longest] = PossibleRuns(last, odometry);
  weak_brakes_ = strong_brakes_ = {odometry.speed_m_s(), 0};

  OdometryStep step;
  step.seconds = odometry.time_s() - last.time_s();
  step.gap = step.seconds > kLongestPeriodSeconds;
  step.turn_rad = WrapAngle(odometry.heading_rad() - last.heading_rad());
  // A bridge that restarts begins its odometry anew.
  if (step.gap &&
      std::min(last.fix().heading_deviation_rad(), odometry.fix().heading_deviation_rad()) > 0) {
    step.turn_rad = WrapAngle(odometry.fix().heading_rad() - last.fix().heading_rad());
  }
  step.side_load = -std::sin(odometry.roll_rad()) -
                   odometry.speed_m_s() * step.turn_rad / step.seconds / kGravity;
  step.at_rest = !step.gap && std::abs(odometry.speed_m_s()) < kStillSpeed &&
                 std::abs(last.speed_m_s()) < kStillSpeed &&
                 std::abs(odometry.turn_rate_rad_s()) < kStillTurnRate;

  const Frame chord({ToPose2(last).position, last.heading_rad() + step.turn_rad / 2});
  const Vec2 moved = chord.ToLocal(ToPose2(odometry).position);
  const double explained = std::clamp(moved.x, shortest, longest);
  if (step.gap) {
    const double creep_m = kGapCreepSpeed * step.seconds;
    step.run_deviation_m = std::hypot((longest - shortest) / 4, creep_m);
    step.side_deviation_m =
        std::hypot(explained * (kGapBendShare + std::abs(step.turn_rad) / 8), creep_m);
  }
  if (Distance(moved, {explained, 0}) > kLeastJumpMetres + 2 * step.side_deviation_m) {
    step.jump = ToPose2(odometry).position - chord.ToWorld({explained, 0});
    step.run_m = explained;
    step.rise_m = -explained * std::tan(std::clamp(odometry.pitch_rad(), -1.0, 1.0));
  } else if (!step.at_rest) {
    // Wheels roll the way that they point, so the odometry's sideways motion is only a sign of
    // error.
    step.run_m = moved.x;
    step.side_deviation_m = std::max(step.side_deviation_m, std::abs(moved.y));
    step.rise_m = MoveToward(0, odometry.z_m() - last.z_m(), kLeastJumpMetres + std::abs(moved.x));
  }
  return step;
}

std::pair<double, double> StepReader::PossibleRuns(const Pose& last, const Pose& odometry) const {
  const double seconds = odometry.time_s() - last.time_s();
  // A driver who has taken over does not follow the commands.
  const double steady_run = seconds * (last.speed_m_s() + odometry.speed_m_s()) / 2;
  if (seconds <= kLongestPeriodSeconds) return {steady_run, steady_run};
  const double lagged_run = weak_brakes_.run + (last.speed_m_s() - weak_brakes_.speed) *
                                                   std::min(vehicle_.actuator_lag_s(), seconds);
  return std::minmax({lagged_run, strong_brakes_.run, AtRest(odometry) ? lagged_run : steady_run});
}

}  // namespace screeway
