#include "perception/localization/localizer_node.h"

#include "common/conversions.h"
#include "common/io/log.h"
#include "common/vehicle/lidar_models.h"
#include "proto/driving.pb.h"

namespace screeway {
namespace {

// Without GNSS, the first pose waits this long for the planner's landmarks, and then for a match
// with the saved map.
constexpr double kAnswerSeconds = 0.5;
constexpr double kSearchSeconds = 3;
constexpr double kRequestPeriodSeconds = 0.1;
constexpr double kLongestOdometryAgeSeconds = 1;
// Landmarks are asked for again after this share of the range at which they are matched.
constexpr double kRequestEveryShare = 0.3;

}  // namespace

LocalizerNode::LocalizerNode(EventLoop& loop, const Config& config)
    : loop_(loop), localizer_(config) {
  for (const std::string& name : LidarNames(config)) {
    queues_.try_emplace(name, loop, [this](const Scan& scan, const PoseHistory& odometry) {
      localizer_.Add(scan, odometry);
    });
  }
  loop.Subscribe(topics::kOdometry, [this](const Pose& odometry) { AddOdometry(odometry); });
  loop.Subscribe(topics::kScan, [this](const Scan& scan) { AddScan(scan); });
  loop.Subscribe(topics::kLandmarks, [this](const Landmarks& answer) { AddLandmarks(answer); });
  loop.Subscribe(topics::kSetPoint, [this](const SetPoint& set_point) {
    if (command_expiry_s_ < loop_.Now()) localizer_.NoteCommand(command_expiry_s_, 0);
    command_expiry_s_ = set_point.expiry_s();
    localizer_.NoteCommand(loop_.Now(), set_point.speed_m_s());
  });
}

void LocalizerNode::AddOdometry(const Pose& odometry) {
  const std::optional<Pose> pose = localizer_.Add(odometry);
  if (!pose) return loop_.Drop(topics::kOdometry, "it is no later than the one before");
  odometry_s_ = odometry.time_s();
  if (!first_s_) first_s_ = odometry_s_;
  if (MayPublish(odometry_s_)) loop_.Publish(topics::kPose, *pose);
  if (pose->localization().source() != Localization::SOURCE_GNSS) AskForLandmarks(*pose);
  for (auto& [name, queue] : queues_) queue.Add(odometry);
}

// Perception reports the scans that are bad, or that no pose comes for.
void LocalizerNode::AddScan(const Scan& scan) {
  const auto queue = queues_.find(scan.sensor());
  if (first_s_ && queue != queues_.end() &&
      std::abs(scan.time_s() - odometry_s_) < kLongestOdometryAgeSeconds) {
    queue->second.Add(scan);
  }
}

bool LocalizerNode::MayPublish(double now_s) {
  if (publishes_) return true;
  const double waited_s = std::abs(now_s - first_s_.value_or(now_s));
  publishes_ = localizer_.has_fix() || (answered_at_ && !localizer_.is_lost()) ||
               waited_s >= (answered_at_ ? kSearchSeconds : kAnswerSeconds);
  if (!publishes_) return false;
  localizer_.FixFrame();
  if (localizer_.is_lost()) LogWarning("the vehicle has not found itself in the saved map");
  return true;
}

void LocalizerNode::AskForLandmarks(const Pose& pose) {
  if (request_ && std::abs(pose.time_s() - request_->time_s()) < kRequestPeriodSeconds) return;
  if (answered_at_ && Distance(*answered_at_, ToPose2(pose).position) <
                          kRequestEveryShare * localizer_.landmarks().range_m()) {
    return;
  }
  request_ = pose;
  loop_.Publish(topics::kLandmarkRequest, pose);
}

void LocalizerNode::AddLandmarks(const Landmarks& landmarks) {
  if (!request_ || landmarks.time_s() != request_->time_s()) return;
  const bool starts = !answered_at_ && !publishes_;
  answered_at_ = ToPose2(*request_).position;
  localizer_.landmarks().Load(landmarks, *answered_at_);
  if (!starts) return;
  if (landmarks.last_pose().has_localization()) {
    localizer_.Resume(landmarks.last_pose());
  } else if (localizer_.landmarks().HasAnyNear(*answered_at_)) {
    localizer_.AssumeRoughStart();
  }
}

}  // namespace screeway
