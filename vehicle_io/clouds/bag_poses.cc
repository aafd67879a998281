#include "vehicle_io/clouds/bag_poses.h"

namespace screeway {
namespace {

constexpr double kLongestGapS = 1.5;
constexpr double kMemoryS = 3;
// How many poses are read ahead: so many may be out of order, or have stamps far in the future.
constexpr std::ptrdiff_t kLookAhead = 50;
constexpr std::size_t kMaxPoses = 100'000;
constexpr double kTowBarM = 1;

}  // namespace

BagPoses::BagPoses(const std::filesystem::path& bag, const BagPlan& plan)
    : plan_(plan), reader_(std::in_place, bag, plan.pose_topic) {
  if (plan.pose_topic.empty()) return;
  // Until it first moves, a vehicle that has only fixes points the way that it will then go.
  for (auto message = reader_->Next();
       message && std::holds_alternative<RosFix>(message->content) && !heading_rad_;
       message = reader_->Next()) {
    Take(*message);
    poses_.clear();
  }
  trailer_ = heading_rad_ ? -kTowBarM * Direction(*heading_rad_) : Vec2{};
  z_m_ = 0;
  reader_.emplace(bag, plan.pose_topic);
}

double BagPoses::FirstFrom(double time_s) {
  ReadPast(time_s);
  const auto first = poses_.lower_bound(time_s);
  if (first == poses_.end()) return kInfinity;
  return first->first;
}

std::optional<Eigen::Isometry3d> BagPoses::At(double time_s) {
  ReadPast(time_s);
  const auto after = poses_.lower_bound(time_s);
  if (after == poses_.end()) return std::nullopt;
  if (after->first == time_s) return after->second;
  if (after == poses_.begin()) return std::nullopt;
  const auto& [from_s, from] = *std::prev(after);
  const auto& [to_s, to] = *after;
  if (to_s - from_s > kLongestGapS) return std::nullopt;
  const double share = (time_s - from_s) / (to_s - from_s);
  return Eigen::Translation3d((1 - share) * from.translation() + share * to.translation()) *
         Eigen::Quaterniond(from.linear()).slerp(share, Eigen::Quaterniond(to.linear()));
}

void BagPoses::ForgetBefore(double time_s) {
  kept_from_s_ = time_s - kMemoryS;
  poses_.erase(poses_.begin(), poses_.lower_bound(kept_from_s_));
}

void BagPoses::ReadPast(double time_s) {
  while (!plan_.pose_topic.empty() && poses_.size() < kMaxPoses &&
         (std::ssize(poses_) < kLookAhead || std::prev(poses_.end(), kLookAhead)->first < time_s)) {
    const std::optional<RosMessage> message = reader_->Next();
    if (!message) return;
    Take(*message);
  }
}

void BagPoses::Take(const RosMessage& message) {
  const auto take = [&](const RosTransform& transform) {
    if (transform.parent != plan_.fixed_frame || transform.child != plan_.moving_frame) return;
    Keep(transform.stamp_s > 0 ? transform.stamp_s : message.log_time_s,
         transform.pose * plan_.moving_on_base.inverse());
  };
  if (const auto* odometry = std::get_if<RosOdometry>(&message.content)) {
    take(odometry->transform);
  } else if (const auto* transforms = std::get_if<std::vector<RosTransform>>(&message.content)) {
    for (const RosTransform& transform : *transforms) take(transform);
  } else if (const auto* fix = std::get_if<RosFix>(&message.content)) {
    if (fix->position) Take(*fix, TimeOf(message));
  }
}

void BagPoses::Take(const RosFix& fix, double time_s) {
  if (!frame_) frame_.emplace(*fix.position);
  const Vec2 antenna = frame_->ToLocal(*fix.position);
  if (Distance(antenna, trailer_) > kTowBarM) {
    heading_rad_ = Bearing(antenna - trailer_);
    trailer_ = antenna - kTowBarM * Direction(*heading_rad_);
  }
  if (!first_height_m_) first_height_m_ = fix.ellipsoid_height_m;
  if (fix.ellipsoid_height_m) z_m_ = *fix.ellipsoid_height_m - *first_height_m_;
  const Eigen::Vector3d lever = plan_.moving_on_base.translation();
  Keep(time_s, Eigen::Translation3d(antenna.x, antenna.y, z_m_) *
                   Eigen::AngleAxisd(heading_rad_.value_or(0), Eigen::Vector3d::UnitZ()) *
                   Eigen::Translation3d(-lever.x(), -lever.y(), 0));
}

void BagPoses::Keep(double time_s, Eigen::Isometry3d pose) {
  constexpr double kFarM = 5e4;
  if (!origin_) origin_ = pose.translation() * (pose.translation().norm() > kFarM ? 1 : 0);
  pose.translation() -= *origin_;
  if (time_s >= kept_from_s_) poses_.emplace(time_s, pose);
}

}  // namespace screeway
