#include "vehicle_io/positioning/fix_follower.h"

namespace screeway {
namespace {

// These are shares of the distance driven.
constexpr double kReckoningError = 0.05;
constexpr double kMaxLean = 0.1;
constexpr double kMaxHeightLean = 0.05;
constexpr double kMaxCalibration = 0.3;

constexpr double kMinLeanMS = 0.2;
constexpr double kLeanS = 0.25;
constexpr double kHeightLeanS = 0.5;
constexpr double kJumpDoubtS = 2;
constexpr double kCalibrationM = 20;
constexpr double kMaxAnchorAgeS =
    2.5;  // No fix comes later than this, and the motion reaches back.

}  // namespace

void FixFollower::Stop(bool keep_offset) {
  started_ = false;
  shown_time_s_.reset();
  if (keep_offset) return;
  offset_ = {};
  calibration_ = {1, 0};
}

void FixFollower::AddFix(const Motion& motion, double time_s, Vec2 position, double tolerance_m) {
  if (!started_) {
    started_ = true;
    anchor_.xy = position - offset_;
    anchor_time_s_ = time_s;
  } else if (time_s >= anchor_time_s_) {
    MoveAnchor(motion, time_s);
    const Vec2 surprise = position - offset_ - anchor_.xy;
    const double distance = Norm(travel_since_fix_);
    const double allowed_m = tolerance_m + std::min(kReckoningError * distance, tolerance_m);
    const bool jumped = Norm(surprise) > allowed_m;
    if (jumped && Norm(surprise) > Norm(offset_)) jump_time_s_ = time_s;
    const bool came_back = Norm(offset_ + surprise) < Norm(offset_) / 2;
    // At rest, all that a fix does is wander.
    Vec2& taker = jumped || came_back || distance == 0 ? offset_ : anchor_.xy;
    taker = taker + surprise;
    // A fix that jumps every time is sound, and it is the reckoning that is off.
    if (!came_back && (!jumped || last_fix_jumped_)) Calibrate(surprise);
    last_fix_jumped_ = jumped;
  }
  travel_since_fix_ = {};
}

void FixFollower::AddAltitude(double altitude_m) {
  if (!datum_m_) datum_m_ = altitude_m - anchor_.z;
  anchor_.z = altitude_m - *datum_m_;
}

Place FixFollower::Advance(const Motion& motion, double now_s) {
  MoveAnchor(motion, now_s - kMaxAnchorAgeS);
  const double step_s = std::max(now_s - shown_time_s_.value_or(now_s), 0.0);
  const Place travel = motion.Travel(now_s - step_s, now_s);
  const double distance = motion.Speed(now_s) == 0 ? 0 : Norm(travel.xy);
  if (now_s - jump_time_s_ > kJumpDoubtS) {
    const Vec2 worked_off = AtMost(offset_, kOffsetRate * distance);
    offset_ = offset_ - worked_off;
    anchor_.xy = anchor_.xy + worked_off;
  }

  const Place best = Carried(anchor_, motion.Travel(anchor_time_s_, now_s));
  if (!shown_time_s_) shown_ = best;
  shown_time_s_ = std::max(now_s, shown_time_s_.value_or(now_s));
  if (distance > 0) {
    shown_ = Carried(shown_, travel);
    shown_.xy = shown_.xy + AtMost(std::min(step_s / kLeanS, 1.0) * (best.xy - shown_.xy),
                                   kMaxLean * distance + kMinLeanMS * step_s);
    shown_.z =
        MoveToward(shown_.z, std::lerp(shown_.z, best.z, std::min(step_s / kHeightLeanS, 1.0)),
                   kMaxHeightLean * distance);
  }
  return shown_;
}

Place FixFollower::Carried(Place from, const Place& travel) const {
  return {Frame(from.xy, calibration_).ToWorld(travel.xy), from.z + scale() * travel.z};
}

void FixFollower::MoveAnchor(const Motion& motion, double time_s) {
  if (time_s <= anchor_time_s_) return;
  const Place travel = motion.Travel(anchor_time_s_, time_s);
  anchor_ = Carried(anchor_, travel);
  anchor_time_s_ = time_s;
  travel_since_fix_ = travel_since_fix_ + travel.xy;
}

void FixFollower::Calibrate(Vec2 surprise) {
  const double distance = Norm(travel_since_fix_);
  if (distance == 0) return;
  const Vec2 error = Frame({}, (1 / distance) * travel_since_fix_)
                         .ToLocal(AtMost(surprise, kMaxCalibration * distance));
  const Vec2 none{1, 0};
  calibration_ = none + AtMost(calibration_ - none + 1 / std::max(kCalibrationM, distance) * error,
                               kMaxCalibration);
}

}  // namespace screeway
