#include "vehicle_io/clouds/frame_tree.h"

namespace screeway {

std::string_view BareName(std::string_view frame) { return frame.substr(frame.rfind('/') + 1); }

bool IsFixedFrame(std::string_view frame) {
  const std::string_view name = BareName(frame);
  return name.starts_with("odom") || name == "map" || name == "world" || name == "earth";
}

bool LooksBackwards(std::string_view frame, const Eigen::Isometry3d& configured_mount) {
  // Older Ouster drivers, and robots with several Ousters, use names such as os1_lidar.
  const std::string_view name = BareName(frame);
  const bool is_os_lidar = (name.starts_with("os") && name.ends_with("_lidar")) ||
                           name.ends_with("_os_lidar") || name == "laser_data_frame";
  return is_os_lidar && configured_mount.linear()(0, 0) > -0.5;
}

std::string NoMountWarning(const std::string& frame, const Eigen::Isometry3d& configured_mount) {
  const std::string lack = "tf gives no mount for the clouds' frame '" + frame + "'";
  if (!LooksBackwards(frame, configured_mount)) return lack + ", so the configured one is used";
  return lack +
         ", which ouster-ros turns by 180 degrees. The configured mount is taken to be that of "
         "os_sensor, with the connector at the back, and the clouds are turned round";
}

void FrameTree::Add(const RosTransform& transform, bool is_static) {
  constexpr std::size_t kMaxFrames = 1000;
  constexpr double kPlay = 1e-3;
  if (joints_.size() >= kMaxFrames && !HasParent(transform.child)) return;
  Joint& joint =
      joints_.try_emplace(transform.child, Joint{transform, transform.pose}).first->second;
  joint.latest = transform;
  joint.moves |= IsFixedFrame(transform.parent) ||
                 (!is_static && (joint.first.matrix() - transform.pose.matrix()).norm() > kPlay);
}

std::optional<Eigen::Isometry3d> FrameTree::Between(const std::string& base,
                                                    const std::string& frame,
                                                    bool through_moving) const {
  // The topmost frame that `name` is tied to, and the pose of `name` in it.
  const auto root_of = [&](std::string name) {
    constexpr int kMaxDepth = 100;  // A broken tree may hold a loop.
    Eigen::Isometry3d pose = Eigen::Isometry3d::Identity();
    for (int depth = 0; depth < kMaxDepth; ++depth) {
      const auto joint = joints_.find(name);
      if (joint == joints_.end() || (joint->second.moves && !through_moving)) break;
      pose = joint->second.latest.pose * pose;
      name = joint->second.latest.parent;
    }
    return std::pair(name, pose);
  };
  const auto [base_root, base_pose] = root_of(base);
  const auto [root, pose] = root_of(frame);
  if (root != base_root) return std::nullopt;
  return base_pose.inverse() * pose;
}

std::optional<Eigen::Isometry3d> FrameTree::Find(const std::string& base,
                                                 const std::string& frame) const {
  return Between(base, frame, false);
}

std::optional<Eigen::Isometry3d> FrameTree::FindLatest(const std::string& base,
                                                       const std::string& frame) const {
  return Between(base, frame, true);
}

std::string FrameTree::BaseOf(const std::string& frame) const {
  for (const std::string_view name : {"base_footprint", "base_link"}) {
    for (const auto& [child, joint] : joints_) {
      for (const std::string& other : {child, joint.latest.parent}) {
        if (BareName(other) == name && Find(other, frame)) return other;
      }
    }
  }
  return frame;
}

}  // namespace screeway
