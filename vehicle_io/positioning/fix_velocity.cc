#include "vehicle_io/positioning/fix_velocity.h"

namespace screeway {
namespace {

constexpr double kReportedNoiseMS = 0.15;
constexpr double kDerivedNoiseMS = 0.4;
constexpr double kBaselineS = 0.19;
constexpr double kLongestGapS = 1.5;
// A greater change of velocity than these limits allow is a jump in the fix.
constexpr double kMaxChangeMS = 1;
constexpr double kMaxAccelerationMS2 = 6;

}  // namespace

void FixVelocity::Add(const Fix& fix, std::optional<Vec2> antenna, double time_s, Motion& motion) {
  if (fix.speed_m_s) {
    // Receivers leave out the course over ground at low speed.
    const bool usable = fix.course_rad || *fix.speed_m_s < kReportedNoiseMS;
    reported_time_s_ = usable ? time_s : -kInfinity;
    const Vec2 velocity = fix.course_rad ? *fix.speed_m_s * Direction(*fix.course_rad) : Vec2{};
    if (usable) motion.AddVelocity(velocity, kReportedNoiseMS, time_s);
  }
  if (!antenna) return;
  positions_.push_back({time_s, *antenna});
  while (positions_.size() > 1 && time_s - positions_[1].time_s > kBaselineS)
    positions_.pop_front();
  const double span_s = time_s - positions_.front().time_s;
  if (span_s < kBaselineS || span_s > kLongestGapS || time_s - reported_time_s_ < kLongestGapS)
    return;

  const Sample derived{time_s - span_s / 2, (1 / span_s) * (*antenna - positions_.front().value)};
  if (Distance(derived.value, derived_.value) <
      kMaxChangeMS + kMaxAccelerationMS2 * (derived.time_s - derived_.time_s)) {
    derived_ = derived;
  }
  motion.AddVelocity(derived_.value, kDerivedNoiseMS, derived.time_s);
}

}  // namespace screeway
