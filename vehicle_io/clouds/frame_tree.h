#pragma once

#include <map>

#include "vehicle_io/clouds/ros_messages.h"

namespace screeway {

// A frame's name without its robot's prefix.
std::string_view BareName(std::string_view frame);
// Whether, by ROS's conventions, the frame stays on the ground.
bool IsFixedFrame(std::string_view frame);

// ouster-ros gives its points in os_lidar, whose x axis points to the connector at the lidar's
// back. Where tf gives no mount, such points must be turned, unless the configured mount turns
// them.
bool LooksBackwards(std::string_view frame, const Eigen::Isometry3d& configured_mount);
// What the user is told when tf gives no mount for the frame of the clouds.
std::string NoMountWarning(const std::string& frame, const Eigen::Isometry3d& configured_mount);

// Which tf frames are rigidly joined, as far as the transforms so far show.
class FrameTree {
 public:
  // A static transform replaces an earlier one; any other transform that changes shows a joint that
  // moves.
  void Add(const RosTransform& transform, bool is_static);

  // The pose of `frame` in `base`. Nothing unless all the joints between them stay still.
  std::optional<Eigen::Isometry3d> Find(const std::string& base, const std::string& frame) const;
  // As Find, through moving joints too, by their latest transforms.
  std::optional<Eigen::Isometry3d> FindLatest(const std::string& base,
                                              const std::string& frame) const;
  bool HasParent(const std::string& frame) const { return joints_.contains(frame); }
  // The vehicle's own frame among those rigidly joined to `frame`: base_footprint, which is on the
  // ground, or else base_link, or else `frame` itself.
  std::string BaseOf(const std::string& frame) const;

 private:
  struct Joint {
    RosTransform latest;
    Eigen::Isometry3d first;
    bool moves = false;
  };

  std::optional<Eigen::Isometry3d> Between(const std::string& base, const std::string& frame,
                                           bool through_moving) const;

  std::map<std::string, Joint> joints_;  // By child.
};

}  // namespace screeway
