#include "controller/fence_guard.h"

#include "common/conversions.h"
#include "common/vehicle/uncertainty.h"

namespace screeway {
namespace {

constexpr double kForecastStepSeconds = 0.02;
constexpr int kSpeedHalvings = 6;
constexpr double kRounding = 1e-9;
// Deep in the margin, an arc must gain this much clearance for each metre driven. Otherwise a
// heading error would let an arc that only seems parallel to the fence use up the margin.
constexpr double kLeastDeparture = 0.02;

double Clearance(const std::vector<Segment>& edges, const Footprint& shape, const Pose2& pose) {
  const Frame frame(pose);
  const double reach = shape.Reach();
  double least = kInfinity;
  for (const Segment& edge : edges) {
    if (edge.DistanceTo(pose.position) - reach >= least) continue;
    least = std::min(least, edge.DistanceTo(shape, frame));
  }
  return least;
}

}  // namespace

FenceGuard::FenceGuard(const Config& config, double period_s, double life_s)
    : vehicle_(config.vehicle()),
      acceleration_(config.vehicle().acceleration_m_s2()),
      margin_(config.mission().fence_margin_m()),
      pose_age_s_(config.controller().max_pose_age_s()),
      prompt_{period_s, 1},
      sluggish_{life_s, margins::kFenceBraking},
      body_(vehicle_.body()),
      cab_{body_.front, 0, body_.half_width} {}

const char* FenceGuard::WhyOutOfBounds(const Pose& pose) const {
  const Pose2 at = ToPose2(pose);
  if (const char* why = lines_.WhyForbidden(at.position)) return why;
  const bool across = Clearance(lines_.EdgesNear(at.position, body_.Reach()), body_, at) == 0;
  return across ? "across the fence" : nullptr;
}

SpeedAndArc FenceGuard::Filter(double now_s, const Pose& pose, SpeedAndArc wish,
                               double held_curvature) const {
  const Bounds bounds = BoundsAt(pose, wish);
  if (bounds.edges.empty()) return wish;
  if (!LeadsAway(bounds, pose, wish)) wish.speed = 0;
  const auto spare = [&](SpeedAndArc motion) { return Spare(bounds, now_s, pose, motion); };
  if (spare(wish) >= 0) return wish;

  SpeedAndArc safe{0, wish.curvature};
  if (spare(safe) < 0) {
    // Both stops may look too near with sluggish brakes, so they are compared by the prompt stop,
    // which is the one that will really happen.
    const auto real = [&](SpeedAndArc stop) {
      return SpareInStop(bounds, now_s, pose, stop, prompt_);
    };
    const SpeedAndArc held{0, held_curvature};
    return real(safe) >= std::min(real(held), 0.0) ? safe : held;
  }
  for (int k = 1; k <= kSpeedHalvings; ++k) {
    const SpeedAndArc faster{safe.speed + std::ldexp(wish.speed, -k), safe.curvature,
                             safe.spin + std::ldexp(wish.spin, -k)};
    if (spare(faster) >= 0) safe = faster;
  }
  if (std::abs(safe.speed) < kRestSpeed) safe.speed = 0;
  if (std::abs(safe.spin) < kRestTurnRate) safe.spin = 0;
  return safe;
}

void FenceGuard::NoteSent(double now_s, SpeedAndArc motion) {
  if (!sent_.empty() && now_s < sent_.back().time_s) sent_.clear();
  sent_.push_back({now_s, motion});
  const double oldest_s = now_s - pose_age_s_ - vehicle_.lag_s();
  while (sent_.size() > 1 && sent_[1].time_s < oldest_s) sent_.pop_front();
}

FenceGuard::Bounds FenceGuard::BoundsAt(const Pose& pose, SpeedAndArc wish) const {
  const Pose2 at = ToPose2(pose);
  const Braking longest = vehicle_.Stop(sluggish_.braking_share, pose_age_s_ + sluggish_.after_s);
  const double fastest = std::abs(pose.speed_m_s()) + acceleration_ * longest.delay_s;
  const double margin = margin_ + ExcessUncertaintyOf(pose);
  Bounds bounds{
      lines_.EdgesNear(at.position, longest.DistanceFrom(fastest) + body_.Reach() + margin),
      margin};
  bounds.body_floor = std::min(margin, Clearance(bounds.edges, body_, at));
  bounds.cab_floor = std::min(margin, Clearance(bounds.edges, cab_, at));
  if (wish.speed >= 0 && pose.speed_m_s() > -kRestSpeed) {
    // The tail swings out a little in a turn, so a vehicle beside an edge could otherwise not
    // leave.
    const double radius = 1 / vehicle_.max_curvature() + body_.half_width;
    const double swing = std::hypot(radius, body_.rear) - radius;
    bounds.body_floor =
        std::min(bounds.body_floor, std::max(bounds.cab_floor - swing, bounds.cab_floor / 2));
  }
  return bounds;
}

bool FenceGuard::LeadsAway(const Bounds& bounds, const Pose& pose, SpeedAndArc wish) const {
  if (bounds.cab_floor >= bounds.margin / 2) return true;
  const double run = body_.front / 4;
  const Pose2 later = AlongArc(ToPose2(pose), wish.curvature, std::copysign(run, wish.speed));
  return Clearance(bounds.edges, cab_, later) >= bounds.cab_floor + kLeastDeparture * run;
}

// Both stops are checked. The wheels steer at a rate in time, not in distance, so a short stop
// takes another path than the first part of a long one.
double FenceGuard::Spare(const Bounds& bounds, double now_s, const Pose& pose,
                         SpeedAndArc motion) const {
  const double spare = SpareInStop(bounds, now_s, pose, motion, sluggish_);
  return spare < 0 ? spare : std::min(spare, SpareInStop(bounds, now_s, pose, motion, prompt_));
}

double FenceGuard::SpareInStop(const Bounds& bounds, double now_s, const Pose& pose,
                               SpeedAndArc motion, Stop stop) const {
  MovingPose real{ToPose2(pose), vehicle_.MotionOf(pose)};
  const double swing =
      body_.SwingAt(std::max(vehicle_.max_curvature(), std::abs(real.motion.curvature)));
  SpeedAndArc order = real.motion;
  auto next = sent_.begin();
  double least = kInfinity;
  double unchecked = 0;
  // The time at which the order that now takes effect was sent, counted from `now_s`.
  double sent_s = pose.time_s() - vehicle_.lag_s() - now_s + kRounding;
  for (; sent_s < stop.after_s || real.motion.moves(); sent_s += kForecastStepSeconds) {
    for (; next != sent_.end() && next->time_s - now_s <= sent_s; ++next) order = next->motion;
    if (sent_s >= 0) order = sent_s < stop.after_s ? motion : SpeedAndArc{0, motion.curvature};
    const SpeedAndArc before = real.motion;
    real = vehicle_.Advance(real, order, kForecastStepSeconds, stop.braking_share);

    unchecked -= (swing * std::abs(before.speed + real.motion.speed) +
                  body_.Reach() * std::abs(before.spin + real.motion.spin)) /
                 2 * kForecastStepSeconds;
    if (unchecked > 0) continue;
    unchecked = std::min(Clearance(bounds.edges, body_, real.pose) - bounds.body_floor,
                         Clearance(bounds.edges, cab_, real.pose) - bounds.cab_floor);
    least = std::min(least, unchecked + kRounding);
  }
  return least;
}

}  // namespace screeway
