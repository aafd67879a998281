#pragma once

#include "common/event_loop.h"
#include "common/vehicle/pose_history.h"
#include "proto/sensors.pb.h"
#include "vehicle_io/ros2/ros_robot.h"

namespace screeway {

// Ties Screeway's x and y to the robot's frames. By REP 105 they are `map`, the parent of the
// odometry's frame. Where another program gives that frame a parent, they are `screeway_map`.
class RosMapFrame {
 public:
  RosMapFrame(EventLoop& loop, const RosRobot& robot);

  std::string Name() const { return IsChild() ? "screeway_map" : "map"; }
  // The frame's pose in Screeway's, if tf or the odometry tells it.
  std::optional<Eigen::Isometry3d> Locate(const std::string& frame) const;
  // The /tf message that ties Screeway's frame to the robot's; empty while that is not known.
  std::string EncodeLink(double stamp_s) const;
  const std::optional<Pose>& pose() const { return pose_; }

 private:
  // The robot's frame that Screeway's is tied to: the odometry's, or else the base's.
  std::string Anchor() const;
  std::optional<Eigen::Isometry3d> LocateAnchor() const;
  bool IsChild() const { return Anchor() == "map" || robot_.frames().HasParent(Anchor()); }

  const RosRobot& robot_;
  PoseHistory history_;
  std::optional<Pose> pose_;
};

}  // namespace screeway
