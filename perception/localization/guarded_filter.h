#pragma once

#include <array>

#include "perception/localization/pose_filter.h"

namespace screeway {

// A PoseFilter that judges each fix before it takes it.
//
// A filter follows a fix that wanders slowly, and so cannot tell that it does. Therefore two copies
// of the filter, of different ages, go on without fixes. If a fix strays from the older copy while
// the scans constrain the motion, that copy replaces the filter, which undoes what the wandering
// has done. Until the filter has agreed with the fixes for some way, or without scans, a fix is
// distrusted only if it steps.
class GuardedFilter {
 public:
  explicit GuardedFilter(const PoseFilter& filter) : filters_{filter, filter, filter} {}

  const PoseFilter* operator->() const { return filters_.data(); }

  // Applies an update to the filter and both copies. Use it for everything but fixes.
  template <class Update>
  void Apply(const Update& update) {
    for (PoseFilter& filter : filters_) update(filter);
  }
  // As in PoseFilter; the evidence is relative to the filter's own estimate.
  Pose2 Predict(const OdometryStep& step, double heading_deviation_rad, bool scans_hold);
  void AddLocal(const Eigen::Matrix3d& information, const Eigen::Vector3d& evidence);
  void Relocate(const Pose2& pose, double deviation_m, double deviation_rad);

  void AddHeading(double heading, double deviation_rad) {
    filters_[0].AddHeading(heading, deviation_rad);
  }
  // Returns whether the fix was trusted.
  bool AddFix(const EarthFix& fix, bool scans_hold);
  Vec2 fix_offset() const { return last_offset_; }
  bool distrusts_fix() const { return distrusts_fix_; }

 private:
  bool Contradicts(const PoseFilter& filter, const EarthFix& fix) const;

  std::array<PoseFilter, 3> filters_;  // The filter, the younger copy and the older.
  double copied_s_ = 0;                // How long ago the younger was made.
  double agreed_m_ = 0;                // Driven since the fixes last overruled the filter.
  double unfixed_m_ = 0;               // Driven since the last fix.
  Vec2 last_offset_;                   // From the estimate to the last fix.
  bool distrusts_fix_ = false;
};

}  // namespace screeway
