#pragma once

#include <deque>
#include <memory>

#include "vehicle_io/replay/source.h"

namespace screeway {

class Config;
class LidarOdometry;

// For scans and poses that another program recorded. Whatever their rates, it gives poses at the
// bridge's rate, and each scan after the poses that cover it.
class PosedSource : public Source {
 public:
  PosedSource();
  ~PosedSource() override;

  std::optional<Cue> Next() final;
  bool HasPoses() const final { return !odometry_; }

 protected:
  struct TimedPose {
    double time_s = 0;
    Eigen::Isometry3d vehicle;  // In a fixed frame.
  };
  using Item = std::variant<TimedPose, Scan, GnssFix>;

  // For a source without poses: they are made from its scans, and start at the origin.
  void FollowScans(const Config& config);

  // The next item, timed by the source's own clock. Items are nearly in order.
  virtual std::optional<Item> NextItem() = 0;

 private:
  void ReadUpTo(double time_s);
  void Keep(const TimedPose& pose);
  void AddPosesOf(const Scan& scan);
  void AddStartPose();
  void EndPoses();
  std::optional<Pose> PoseAt(double time_s);

  std::unique_ptr<LidarOdometry> odometry_;
  // When the first scan began, and when the last one ended.
  double scans_start_s_ = 0;
  double scans_end_s_ = -kInfinity;
  int sweeps_ = 0;
  int unfixed_sweeps_ = 0;
  bool ended_ = false;
  Timeline timeline_;
  double latest_s_ = 0;
  std::int64_t ticks_ = 0;
  std::optional<Eigen::Vector3d> shift_;
  std::deque<TimedPose> poses_;
  std::deque<Cue> held_;
};

}  // namespace screeway
