#pragma once

#include "proto/sensors.pb.h"
#include "vehicle_io/clouds/bag_poses.h"

namespace screeway {

struct BagEvent {
  double time_s = 0;  // By the bag's stamps; never earlier than the event before.
  // A cloud is in the lidar's frame, with all its points as seen at time_s, unless it has offsets.
  std::variant<Pose, Cloud> content;
  // In a bag without poses: when each point was measured, less time_s, if the bag tells. The
  // offsets ascend.
  std::vector<float> offsets_s{};
};

// A bag as a drive: its clouds, and between them the poses of the vehicle's base at 50 Hz.
// Memory does not grow with the bag.
class BagSource {
 public:
  // `usual_mount` stands in where the bag does not tell the lidar's mount, and `cloud_shift_s`
  // replaces the plan's shift. Throws InputError.
  explicit BagSource(const std::filesystem::path& bag, const std::string& cloud_topic = "",
                     const Eigen::Isometry3d& usual_mount = Eigen::Isometry3d::Identity(),
                     std::optional<double> cloud_shift_s = {});

  // The next cloud or pose; nothing at the end.
  std::optional<BagEvent> Next();

  const BagPlan& plan() const { return plan_; }
  const std::optional<LocalFrame>& frame() const { return poses_.frame(); }
  // Messages that could not be decoded, and clouds whose stamps are out of order.
  std::size_t skipped() const {
    return clouds_.damaged() + poses_.reader().damaged() + disordered_;
  }

 private:
  std::optional<RosMessage> NextCloud();
  double EndOf(const RosMessage& cloud) const;
  Cloud AsSeenAtItsEnd(RosMessage message);
  Pose PoseAt(double time_s, const Eigen::Isometry3d& base);

  BagPlan plan_;
  Eigen::Isometry3d mount_;
  bool turns_clouds_;  // See LooksBackwards.
  BagReader clouds_;
  BagPoses poses_;
  std::optional<RosMessage> cloud_;
  std::optional<RosMessage> cloud_after_;
  double cloud_time_s_ = -kInfinity;
  double pose_time_s_;
  std::size_t disordered_ = 0;
};

}  // namespace screeway
