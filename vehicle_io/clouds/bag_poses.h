#pragma once

#include <map>

#include "common/places/local_frame.h"
#include "vehicle_io/clouds/bag_plan.h"
#include "vehicle_io/clouds/bag_reader.h"

namespace screeway {

// The poses of the vehicle's base in a bag, read as they are needed and kept for a few seconds.
// Positions that start more than 50 km out, as in UTM, count from the first of them.
class BagPoses {
 public:
  BagPoses(const std::filesystem::path& bag, const BagPlan& plan);

  // The time of the first pose from `time_s` on; infinity if there is none.
  double FirstFrom(double time_s);
  // The interpolated pose; nothing outside the poses, or in a gap between them.
  std::optional<Eigen::Isometry3d> At(double time_s);
  // Drops the poses from more than a few seconds before `time_s`.
  void ForgetBefore(double time_s);

  // Where x = y = 0 lies, if the poses come from NavSatFix.
  const std::optional<LocalFrame>& frame() const { return frame_; }
  // The offset that is subtracted from every position.
  Eigen::Vector3d origin() const { return origin_.value_or(Eigen::Vector3d::Zero()); }
  const BagReader& reader() const { return *reader_; }

 private:
  void ReadPast(double time_s);
  void Take(const RosMessage& message);
  void Take(const RosFix& fix, double time_s);
  void Keep(double time_s, Eigen::Isometry3d pose);

  BagPlan plan_;
  std::optional<BagReader> reader_;
  std::map<double, Eigen::Isometry3d> poses_;
  double kept_from_s_ = -kInfinity;
  std::optional<Eigen::Vector3d> origin_;
  // Fixes have no heading, so the heading is the direction to the antenna from an imaginary trailer
  // that is towed a metre behind it.
  std::optional<LocalFrame> frame_;
  Vec2 trailer_;
  std::optional<double> heading_rad_;
  std::optional<double> first_height_m_;
  double z_m_ = 0;
};

}  // namespace screeway
