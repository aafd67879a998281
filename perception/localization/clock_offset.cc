#include "perception/localization/clock_offset.h"

#include "common/conversions.h"
#include "common/vehicle/angles.h"
#include "perception/scan/scan_check.h"

namespace screeway {
namespace {

constexpr double kLongestPoseGapSeconds = 0.5;
// The motions are compared over legs of this many sweeps.
constexpr std::size_t kLegSweeps = 5;
constexpr int kFewestLegs = 10;
// A turn counts by how far it moves what is seen at this range.
constexpr double kArmMetres = 10;
constexpr double kResolutionSeconds = 0.005;
// Each offset that is this far from the best must have kDistinctness times the best one's misfit,
// noise included.
constexpr double kDistinctSeconds = 0.1;
constexpr double kDistinctness = 2;
constexpr double kNoiseMetres = 0.01;

}  // namespace

void ClockOffsetMeter::Add(const Pose& pose) {
  if (poses_.empty() || pose.time_s() > poses_.back().time_s)
    poses_.push_back({pose.time_s(), ToPose2(pose), 0});
}

void ClockOffsetMeter::Add(const Scan& scan) {
  if (!scan.sensor().empty() || !CheckScan(scan).empty()) return;
  const double time_s = ScanMiddle(scan);
  if (!scanned_.empty() && time_s <= scanned_.back().time_s) return;
  const bool held = odometry_.Add(scan);
  const Eigen::Isometry3d vehicle = odometry_.At(time_s);
  scanned_.push_back(
      {time_s,
       {{vehicle.translation().x(), vehicle.translation().y()}, AnglesOf(vehicle.linear()).heading},
       scanned_.empty() ? 0 : scanned_.back().stretch + static_cast<int>(!held)});
}

std::optional<double> ClockOffsetMeter::Measure() const {
  const int steps = static_cast<int>(kLargestOffsetSeconds / kResolutionSeconds);
  std::vector<std::pair<double, double>> misfits;
  for (int k = -steps; k <= steps; ++k)
    misfits.emplace_back(Misfit(k * kResolutionSeconds), k * kResolutionSeconds);
  const auto [least, offset_s] = *std::ranges::min_element(misfits);
  const double clear = kDistinctness * (least + kNoiseMetres * kNoiseMetres);
  const bool rivalled = std::ranges::any_of(misfits, [&, best_s = offset_s](const auto& other) {
    return std::abs(other.second - best_s) > kDistinctSeconds && !(other.first > clear);
  });
  // At the end of the search or of the overlap, a better offset may lie beyond.
  const bool enclosed =
      std::abs(offset_s) < kLargestOffsetSeconds - kDistinctSeconds &&
      Misfit(offset_s - kDistinctSeconds) + Misfit(offset_s + kDistinctSeconds) < kInfinity;
  return rivalled || !enclosed ? std::nullopt : std::optional(offset_s);
}

std::optional<Pose2> ClockOffsetMeter::PoseAt(double time_s) const {
  const auto next = std::ranges::upper_bound(poses_, time_s, {}, &Sample::time_s);
  if (next == poses_.begin() || next == poses_.end()) return std::nullopt;
  const Sample& last = *(next - 1);
  if (next->time_s - last.time_s > kLongestPoseGapSeconds) return std::nullopt;
  const double share = (time_s - last.time_s) / (next->time_s - last.time_s);
  return Pose2{last.pose.position + share * (next->pose.position - last.pose.position),
               last.pose.heading + share * WrapAngle(next->pose.heading - last.pose.heading)};
}

double ClockOffsetMeter::Misfit(double offset_s) const {
  // Sums of products of the legs' lengths, from which the wheels' best scale is taken out.
  double seen_seen = 0;
  double seen_posed = 0;
  double posed_posed = 0;
  double turns = 0;
  int legs = 0;
  for (std::size_t k = kLegSweeps; k < scanned_.size(); ++k) {
    const Sample& from = scanned_[k - kLegSweeps];
    const Sample& to = scanned_[k];
    const std::optional<Pose2> start = PoseAt(from.time_s + offset_s);
    const std::optional<Pose2> end = PoseAt(to.time_s + offset_s);
    if (from.stretch != to.stretch || !start || !end) continue;
    const double seen = Distance(from.pose.position, to.pose.position);
    const double posed = Distance(start->position, end->position);
    seen_seen += seen * seen;
    seen_posed += seen * posed;
    posed_posed += posed * posed;
    turns += std::pow(
        kArmMetres * WrapAngle(to.pose.heading - from.pose.heading - end->heading + start->heading),
        2);
    ++legs;
  }
  if (legs < kFewestLegs) return kInfinity;
  const double scale = std::clamp(seen_posed / (posed_posed + 1e-9), 0.95, 1.05);
  return (seen_seen - 2 * scale * seen_posed + scale * scale * posed_posed + turns) / legs;
}

}  // namespace screeway
