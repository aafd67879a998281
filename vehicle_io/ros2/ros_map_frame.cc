#include "vehicle_io/ros2/ros_map_frame.h"

#include "vehicle_io/ros2/ros_encoders.h"

namespace screeway {

RosMapFrame::RosMapFrame(EventLoop& loop, const RosRobot& robot) : robot_(robot) {
  loop.Subscribe(topics::kPose, [this](const Pose& pose) { history_.Add(pose_.emplace(pose)); });
}

std::string RosMapFrame::Anchor() const {
  if (robot_.motion()) return robot_.motion()->pose.parent;
  const std::string& named = robot_.config().base_frame();
  return named.empty() ? robot_.frames().BaseOf("base_link") : named;
}

std::optional<Eigen::Isometry3d> RosMapFrame::LocateAnchor() const {
  if (!pose_) return std::nullopt;
  const std::optional<RosRobot::Motion>& motion = robot_.motion();
  if (!motion) return TransformOf(*pose_) * robot_.BaseMount();
  // The odometry may be newer than the last pose, which is then carried on to its time.
  const double ahead_s = std::clamp(motion->time_s - pose_->time_s(), 0.0, 0.2);
  const Eigen::Isometry3d carried =
      Eigen::Translation3d(pose_->speed_m_s() * ahead_s, 0, 0) *
      Eigen::AngleAxisd(pose_->turn_rate_rad_s() * ahead_s, Eigen::Vector3d::UnitZ());
  return history_.At(motion->time_s) * carried *
         robot_.MountOf(motion->pose.child).value_or(robot_.BaseMount()) *
         motion->pose.pose.inverse();
}

std::optional<Eigen::Isometry3d> RosMapFrame::Locate(const std::string& frame) const {
  if (frame.empty() || frame == Name()) return Eigen::Isometry3d::Identity();
  if (const auto mount = robot_.MountOf(frame); mount && pose_) return TransformOf(*pose_) * *mount;
  const std::optional<Eigen::Isometry3d> anchor = LocateAnchor();
  const std::optional<Eigen::Isometry3d> link = robot_.frames().FindLatest(Anchor(), frame);
  return anchor && link ? std::optional(*anchor * *link) : std::nullopt;
}

std::string RosMapFrame::EncodeLink(double stamp_s) const {
  // tf does not extrapolate, so a localizer dates its transform ahead, until the next one is due.
  constexpr double kValidSeconds = 0.2;
  const std::optional<Eigen::Isometry3d> anchor = LocateAnchor();
  if (!anchor || Anchor().empty()) return "";
  if (robot_.motion()) stamp_s += kValidSeconds;
  return IsChild() ? EncodeTfMessage({stamp_s, Anchor()}, Name(), anchor->inverse())
                   : EncodeTfMessage({stamp_s, Name()}, Anchor(), *anchor);
}

}  // namespace screeway
