#include "perception/localization/guarded_filter.h"

namespace screeway {
namespace {

constexpr double kCopyEverySeconds = 15;
// Over this distance the fixes teach the filter how crooked the heading sensor is.
constexpr double kAgreementMetres = 15;
// A fix is distrusted beyond the first number of standard deviations, and trusted again within the
// second. One within kNearFixMetres is always trusted.
constexpr double kDistrustDeviations = 3.5;
constexpr double kTrustDeviations = 2.5;
constexpr double kNearFixMetres = 0.3;
// Nothing proves a distrusted fix wrong for ever, so the estimate's deviation grows meanwhile by
// these shares of the distance, until the two agree.
constexpr double kWideningWithScans = 0.002;
constexpr double kWideningWithoutScans = 0.01;

}  // namespace

Pose2 GuardedFilter::Predict(const OdometryStep& step, double heading_deviation_rad,
                             bool scans_hold) {
  auto& [filter, younger, older] = filters_;
  if (distrusts_fix_)
    filter.Widen((scans_hold ? kWideningWithScans : kWideningWithoutScans) * std::abs(step.run_m));
  unfixed_m_ += std::abs(step.run_m);
  const Pose2 motion = filter.Predict(step, heading_deviation_rad);
  // Wheels alone may slip, so without scans the copies are no evidence against a fix.
  if (!scans_hold || distrusts_fix_ || agreed_m_ < kAgreementMetres) {
    younger = older = filter;
    copied_s_ = 0;
    return motion;
  }
  younger.Predict(step, heading_deviation_rad);
  older.Predict(step, heading_deviation_rad);
  copied_s_ += step.seconds;
  if (copied_s_ > kCopyEverySeconds) {
    older = younger;
    younger = filter;
    copied_s_ = 0;
  }
  return motion;
}

void GuardedFilter::AddLocal(const Eigen::Matrix3d& information, const Eigen::Vector3d& evidence) {
  Apply([&, guess = filters_[0].local()](PoseFilter& filter) {
    filter.AddLocal(information, evidence + information * Difference(guess, filter.local()));
  });
}

void GuardedFilter::Relocate(const Pose2& pose, double deviation_m, double deviation_rad) {
  Apply([&](PoseFilter& filter) { filter.Relocate(pose, deviation_m, deviation_rad); });
  distrusts_fix_ = false;
  last_offset_ = {};
  agreed_m_ = 0;
}

bool GuardedFilter::AddFix(const EarthFix& fix, bool scans_hold) {
  auto& [filter, younger, older] = filters_;
  const Vec2 position{fix.x_m(), fix.y_m()};
  const Vec2 offset = position - filter.world().position;
  if (!scans_hold) filter.AllowSlip(fix.slack_m() / 2, 0);
  if (!distrusts_fix_ && Distance(offset, last_offset_) < kNearFixMetres + fix.slack_m()) {
    if (scans_hold && agreed_m_ >= kAgreementMetres) {
      if (Contradicts(older, fix)) filter = older;
    } else if (filter.Disagreement(position, fix.deviation_m()) > kTrustDeviations) {
      filter.Unlearn(Norm(offset));
      agreed_m_ = 0;
    }
  }
  distrusts_fix_ = Contradicts(filter, fix);
  if (!distrusts_fix_) {
    filter.AddPosition(position, fix.deviation_m());
    agreed_m_ += unfixed_m_;
  }
  unfixed_m_ = 0;
  last_offset_ = position - filter.world().position;
  return !distrusts_fix_;
}

bool GuardedFilter::Contradicts(const PoseFilter& filter, const EarthFix& fix) const {
  const Vec2 position{fix.x_m(), fix.y_m()};
  return Distance(position, filter.world().position) > kNearFixMetres + fix.slack_m() &&
         filter.Disagreement(position, fix.deviation_m()) >
             (distrusts_fix_ ? kTrustDeviations : kDistrustDeviations);
}

}  // namespace screeway
