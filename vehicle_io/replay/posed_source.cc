#include "vehicle_io/replay/posed_source.h"

#include <fmt/core.h>

#include "common/io/log.h"
#include "common/topics.h"
#include "common/vehicle/angles.h"
#include "perception/localization/lidar_odometry.h"
#include "perception/scan/scan_check.h"

namespace screeway {
namespace {

// Across a longer gap between poses, nothing is known of the motion.
constexpr double kLongestGapSeconds = 2.5;
// A fixed frame whose origin is farther than this, as UTM's is, is moved to the first pose. A
// georeferenced frame is not moved, since its y axis would not point north at the new origin.
constexpr double kFarthestOriginMetres = 1e4;
constexpr double kShortestRunMetres = 0.01;
// A jump of the poses must not put a Pose outside its limits.
constexpr double kFastestSpeed = 50;
constexpr double kSharpestCurvature = 10;

}  // namespace

PosedSource::PosedSource() = default;
PosedSource::~PosedSource() = default;

void PosedSource::FollowScans(const Config& config) {
  odometry_ = std::make_unique<LidarOdometry>(config);
}

std::optional<Cue> PosedSource::Next() {
  while (true) {
    const double played_s = static_cast<double>(ticks_) / topics::kPose.rate_hz;
    if (!held_.empty() && held_.front().time_s <= played_s) {
      Cue cue{played_s, std::move(held_.front().message)};
      held_.pop_front();
      return cue;
    }
    if (ended_ && played_s >= latest_s_) return std::nullopt;
    const double time_s = static_cast<double>(++ticks_) / topics::kPose.rate_hz;
    ReadUpTo(time_s);
    if (const std::optional<Pose> pose = PoseAt(time_s)) return Cue{time_s, *pose};
  }
}

void PosedSource::ReadUpTo(double time_s) {
  const auto enough = [&] {
    if (odometry_ && sweeps_ < 2) return false;
    return latest_s_ > time_s + kLongestGapSeconds ||
           (!poses_.empty() && poses_.back().time_s >= time_s);
  };
  const auto place = [this](double source_s) {
    const double placed_s = timeline_.Place(source_s);
    latest_s_ = std::max(latest_s_, placed_s);
    return placed_s;
  };
  const auto hold = [&](auto& message) {
    message.set_time_s(place(message.time_s()));
    held_.push_back({message.time_s(), std::move(message)});
  };
  while (!ended_ && !enough()) {
    std::optional<Item> item = NextItem();
    if (!item) {
      ended_ = true;
      if (odometry_) EndPoses();
    } else if (auto* scan = std::get_if<Scan>(&*item)) {
      hold(*scan);
      if (odometry_) AddPosesOf(std::get<Scan>(held_.back().message));
    } else if (auto* fix = std::get_if<GnssFix>(&*item)) {
      hold(*fix);
    } else if (!odometry_) {
      TimedPose pose = std::get<TimedPose>(*item);
      const Eigen::Vector3d position = pose.vehicle.translation();
      if (!shift_) {
        const bool far = !Origin() && position.norm() > kFarthestOriginMetres;
        shift_ = far ? position : Eigen::Vector3d::Zero();
      }
      pose.vehicle.translation() -= *shift_;
      pose.time_s = place(pose.time_s);
      Keep(pose);
    }
  }
}

void PosedSource::Keep(const TimedPose& pose) {
  if (poses_.empty() || pose.time_s > poses_.back().time_s) poses_.push_back(pose);
}

void PosedSource::AddPosesOf(const Scan& scan) {
  if (!CheckScan(scan).empty() || scan.time_s() <= scans_end_s_) return;
  const double start_s = ScanStart(scan);
  const double middle_s = (start_s + scan.time_s()) / 2;
  // No pose is made up for the time between two sweeps that are far apart.
  const bool after_gap = sweeps_ > 0 && start_s - scans_end_s_ > kLongestGapSeconds / 2;
  if (after_gap) Keep({scans_end_s_, odometry_->At(scans_end_s_)});
  unfixed_sweeps_ += static_cast<int>(!odometry_->Add(scan));
  scans_end_s_ = scan.time_s();
  if (++sweeps_ == 1) scans_start_s_ = start_s;
  // Only the second sweep shows how the vehicle moved during the first.
  if (sweeps_ == 2) AddStartPose();
  if (after_gap) Keep({start_s, odometry_->At(start_s)});
  Keep({middle_s, odometry_->At(middle_s)});
}

void PosedSource::AddStartPose() {
  if (scans_start_s_ < poses_.front().time_s)
    poses_.push_front({scans_start_s_, odometry_->At(scans_start_s_)});
}

void PosedSource::EndPoses() {
  if (sweeps_ == 0) return;
  if (sweeps_ == 1) AddStartPose();
  Keep({scans_end_s_, odometry_->At(scans_end_s_)});
  if (unfixed_sweeps_ == 0) return;
  LogWarning(fmt::format(
      "{} of {} sweeps show too little to fix the motion, so the trajectory is partly a guess",
      unfixed_sweeps_, sweeps_));
}

std::optional<Pose> PosedSource::PoseAt(double time_s) {
  Pose pose;
  pose.set_time_s(time_s);
  while (poses_.size() > 2 && poses_[1].time_s < time_s) poses_.pop_front();
  if (poses_.empty()) return std::nullopt;
  // Before the first pose and after the last, the vehicle is held there for one tick, so that a
  // scan of the same time is covered.
  const TimedPose& from = poses_.front();
  const TimedPose& to = poses_[std::min<std::size_t>(1, poses_.size() - 1)];
  const double seconds = to.time_s - from.time_s;
  const double tick_s = 1 / topics::kPose.rate_hz;
  const bool at_an_end =
      std::min(std::abs(time_s - from.time_s), std::abs(time_s - to.time_s)) <= tick_s;
  if (!at_an_end && (time_s < from.time_s || time_s > to.time_s || seconds > kLongestGapSeconds))
    return std::nullopt;

  const double share = seconds > 0 ? std::clamp((time_s - from.time_s) / seconds, 0.0, 1.0) : 0;
  const Eigen::Vector3d position =
      (1 - share) * from.vehicle.translation() + share * to.vehicle.translation();
  const Eigen::Matrix3d attitude = Eigen::Quaterniond(from.vehicle.linear())
                                       .slerp(share, Eigen::Quaterniond(to.vehicle.linear()))
                                       .toRotationMatrix();
  const auto [heading, pitch, roll] = AnglesOf(attitude);
  pose.set_x_m(position.x());
  pose.set_y_m(position.y());
  pose.set_z_m(position.z());
  pose.set_heading_rad(heading);
  pose.set_pitch_rad(pitch);
  pose.set_roll_rad(roll);
  const Eigen::Isometry3d move = from.vehicle.inverse() * to.vehicle;
  const double run = move.translation().x();
  if (seconds > 0) pose.set_speed_m_s(MoveToward(0, run / seconds, kFastestSpeed));
  if (std::abs(run) > kShortestRunMetres) {
    pose.set_curvature_per_m(
        MoveToward(0, AnglesOf(move.linear()).heading / run, kSharpestCurvature));
  }
  return pose;
}

}  // namespace screeway
