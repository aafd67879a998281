#include "vehicle_io/clouds/bag_source.h"

#include <utility>

#include "vehicle_io/clouds/frame_tree.h"

namespace screeway {
namespace {

constexpr double kPosePeriodS = 0.02;

void TurnHalfRound(Cloud& cloud) {
  Eigen::Map<Eigen::Matrix3Xf>(cloud.xyz.data(), 3, std::ssize(cloud)).topRows<2>() *= -1;
}

BagEvent InTimeOrder(double end_s, RosCloud& points) {
  SortByTime(points);
  return {end_s, std::move(points.cloud), std::move(points.offsets_s)};
}

}  // namespace

BagSource::BagSource(const std::filesystem::path& bag, const std::string& cloud_topic,
                     const Eigen::Isometry3d& usual_mount, std::optional<double> cloud_shift_s)
    : plan_(PlanBag(bag, cloud_topic)),
      mount_(plan_.mount.value_or(usual_mount)),
      turns_clouds_(!plan_.mount && LooksBackwards(plan_.cloud_frame, usual_mount)),
      clouds_(bag, plan_.cloud_topic),
      poses_(bag, plan_),
      pose_time_s_(poses_.FirstFrom(-kInfinity)) {
  plan_.cloud_shift_s = cloud_shift_s.value_or(plan_.cloud_shift_s);
  if (!plan_.cloud_topic.empty()) cloud_after_ = clouds_.Next();
}

std::optional<BagEvent> BagSource::Next() {
  if (!cloud_) cloud_ = NextCloud();
  std::optional<Eigen::Isometry3d> base = poses_.At(pose_time_s_);
  if (!base && pose_time_s_ < kInfinity) {
    pose_time_s_ = poses_.FirstFrom(pose_time_s_);
    base = poses_.At(pose_time_s_);
  }
  if (cloud_ && cloud_time_s_ < pose_time_s_) {
    RosMessage message = *std::exchange(cloud_, std::nullopt);
    if (turns_clouds_) TurnHalfRound(std::get<RosCloud>(message.content).cloud);
    if (plan_.pose_topic.empty())
      return InTimeOrder(cloud_time_s_, std::get<RosCloud>(message.content));
    return BagEvent{cloud_time_s_, AsSeenAtItsEnd(std::move(message))};
  }
  if (!base) return std::nullopt;
  const double time_s = std::exchange(pose_time_s_, pose_time_s_ + kPosePeriodS);
  poses_.ForgetBefore(time_s);
  return BagEvent{time_s, PoseAt(time_s, *base)};
}

std::optional<RosMessage> BagSource::NextCloud() {
  while (cloud_after_) {
    std::optional<RosMessage> message = std::exchange(cloud_after_, clouds_.Next());
    if (!std::holds_alternative<RosCloud>(message->content)) continue;
    // One stamp far in the future must not cost all the clouds that follow it.
    const double end_s = EndOf(*message);
    const double after_s = cloud_after_ ? EndOf(*cloud_after_) : kInfinity;
    if (end_s > cloud_time_s_ && !(cloud_time_s_ < after_s && after_s < end_s)) {
      cloud_time_s_ = end_s;
      return message;
    }
    ++disordered_;
  }
  return std::nullopt;
}

double BagSource::EndOf(const RosMessage& cloud) const {
  const auto* points = std::get_if<RosCloud>(&cloud.content);
  return TimeOf(cloud) + plan_.cloud_shift_s + (points != nullptr ? EndOffsetS(*points) : 0);
}

Cloud BagSource::AsSeenAtItsEnd(RosMessage message) {
  constexpr double kSliceS = 1e-3;
  RosCloud& points = std::get<RosCloud>(message.content);
  const bool is_registered = !message.frame.empty() && message.frame == plan_.fixed_frame;
  const std::optional<Eigen::Isometry3d> at_end = poses_.At(cloud_time_s_);
  if (!at_end) return is_registered ? Cloud{} : std::move(points.cloud);

  const Eigen::Isometry3d to_lidar = (*at_end * mount_).inverse();
  Eigen::Map<Eigen::Matrix3Xf> xyz(points.cloud.xyz.data(), 3, std::ssize(points.cloud));
  if (is_registered) {
    const Eigen::Matrix3Xd placed = xyz.cast<double>().colwise() - poses_.origin();
    xyz = (to_lidar * placed).cast<float>();
    return std::move(points.cloud);
  }
  const double end_s = EndOffsetS(points);
  std::vector<Eigen::Isometry3f> moves;  // One for each slice of time, back from the end.
  for (Eigen::Index point = 0; const float offset_s : points.offsets_s) {
    const auto slice = static_cast<std::size_t>(std::lround((end_s - offset_s) / kSliceS));
    while (moves.size() <= slice) {
      const auto then = poses_.At(cloud_time_s_ - static_cast<double>(moves.size()) * kSliceS);
      moves.push_back(then ? (to_lidar * *then * mount_).cast<float>() : moves.back());
    }
    xyz.col(point) = moves[slice] * Eigen::Vector3f(xyz.col(point));
    ++point;
  }
  return std::move(points.cloud);
}

Pose BagSource::PoseAt(double time_s, const Eigen::Isometry3d& base) {
  constexpr double kReachS = 0.1;
  constexpr double kRestMS = 0.02;
  const Eigen::Matrix3d axes = base.linear();
  Pose pose;
  pose.set_time_s(time_s);
  pose.set_x_m(base.translation().x());
  pose.set_y_m(base.translation().y());
  pose.set_z_m(base.translation().z());
  pose.set_heading_rad(std::atan2(axes(1, 0), axes(0, 0)));
  pose.set_pitch_rad(std::asin(std::clamp(-axes(2, 0), -1.0, 1.0)));
  pose.set_roll_rad(std::atan2(axes(2, 1), axes(2, 2)));

  const auto before = poses_.At(time_s - kReachS);
  const auto after = poses_.At(time_s + kReachS);
  const Eigen::Isometry3d move = before.value_or(base).inverse() * after.value_or(base);
  const double speed = move.translation().x() / (before && after ? 2 * kReachS : kReachS);
  if (std::abs(speed) < kRestMS) return pose;
  pose.set_speed_m_s(std::clamp(speed, -100.0, 100.0));
  pose.set_curvature_per_m(
      std::clamp(std::atan2(move(1, 0), move(0, 0)) / move.translation().x(), -20.0, 20.0));
  return pose;
}

}  // namespace screeway
