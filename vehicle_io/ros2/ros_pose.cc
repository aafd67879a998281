#include "vehicle_io/ros2/ros_pose.h"

#include "common/io/log.h"
#include "common/vehicle/angles.h"

namespace screeway {
namespace {

constexpr auto kFixTopic = PositioningConfig::DEVICE_FIX;
constexpr auto kImuTopic = PositioningConfig::DEVICE_IMU;
constexpr auto kOdometryTopic = PositioningConfig::DEVICE_ODOMETRY;
constexpr double kImuPatienceSeconds = 0.5;
constexpr double kFixPatienceSeconds = 2.5;

}  // namespace

RosPose::RosPose(RosRobot& robot, const PositioningConfig& config)
    : robot_(robot), config_(config) {
  const Ros2Config& topics = robot.config();
  if (!topics.imu().empty())
    imu_ = &robot.Subscribe("ros2.imu", topics.imu(), {{"sensor_msgs/msg/Imu"}});
  if (!topics.fix().empty())
    fixes_ = &robot.Subscribe("ros2.fix", topics.fix(), {{"sensor_msgs/msg/NavSatFix"}});
}

std::vector<Fix> RosPose::Listen(PoseEstimator& estimator) {
  for (const RosRobot::Motion& motion : robot_.TakeMotions()) Add(motion, estimator);
  if (imu_ != nullptr) {
    for (const RosMessage& message : imu_->Take(robot_.now_s())) AddImu(message, estimator);
  }
  std::vector<Fix> used;
  if (fixes_ == nullptr) return used;
  for (const RosMessage& message : fixes_->Take(robot_.now_s())) {
    // Its height is above the ellipsoid, and not the sea, so it is left out.
    const auto& [quality, position, height_m] = std::get<RosFix>(message.content);
    Fix fix;
    fix.device_time_s = robot_.clock().Measured(message, 0, fix_clock_);
    fix.quality = quality;
    fix.position = position;
    if (estimator.Add(fix, *fix.device_time_s, kFixTopic).position) used.push_back(fix);
  }
  return used;
}

void RosPose::Add(const RosRobot::Motion& motion, PoseEstimator& estimator) {
  constexpr double kFarthestStartMetres = 5e4;
  const Eigen::Isometry3d vehicle =
      motion.pose.pose * robot_.MountOf(motion.pose.child).value_or(robot_.BaseMount()).inverse();
  const auto [heading, pitch, roll] = AnglesOf(vehicle.linear());
  const Vec2 place{vehicle.translation().x(), vehicle.translation().y()};
  estimator.SuggestStart({Norm(place) < kFarthestStartMetres ? place : Vec2(), heading});
  Fix fix;
  fix.device_time_s = motion.time_s;
  if (config_.heading_from() == kOdometryTopic) fix.heading_rad = heading;
  if (imu_ == nullptr) fix.yaw_rate_rad_s = motion.turn_rad_s.z();
  // Odometry from the wheels alone says that the vehicle is level, wherever it stands.
  odometry_tilts_ |= std::hypot(pitch, roll) > 1e-9;
  if (config_.attitude_from() == kOdometryTopic || (imu_ == nullptr && odometry_tilts_)) {
    fix.pitch_rad = pitch;
    fix.roll_rad = roll;
  }
  estimator.Add(fix, motion.time_s, kOdometryTopic);
}

void RosPose::AddImu(const RosMessage& message, PoseEstimator& estimator) {
  imu_first_heard_s_ = imu_first_heard_s_.value_or(robot_.now_s());
  const std::optional<Eigen::Isometry3d> mount = robot_.MountOf(message.frame);
  if (!mount && !robot_.FramesAreKnown(*imu_first_heard_s_)) return;
  if (!std::exchange(imu_is_placed_, true) && !mount)
    LogWarning(fmt::format(
        "tf gives no mount for the IMU's frame '{}', so its axes are taken to be the vehicle's",
        message.frame));
  const Eigen::Matrix3d axes = mount.value_or(Eigen::Isometry3d::Identity()).linear();
  const auto& imu = std::get<RosImu>(message.content);
  const double time_s = robot_.clock().Measured(message, 0, imu_clock_);

  // Drivers of bare IMUs leave the orientation at no rotation, and do not always say so.
  imu_orients_ |=
      imu.orientation && (!imu.orientation->vec().isZero(0) || config_.heading_from() == kImuTopic);
  std::optional<Eigen::Matrix3d> attitude;
  std::optional<Eigen::Vector3d> up = AccelerationInG(imu);
  if (up) up = axes * *up;
  if (imu_orients_ && imu.orientation) {
    attitude = imu.orientation->toRotationMatrix() * axes.transpose();
    up = attitude->row(2).transpose();
  }
  Fix fix;
  if (imu.turn_rad_s && up && !up->isZero(0)) {
    tilt_.Add(time_s, axes * *imu.turn_rad_s, *up, estimator.Speed(robot_.now_s()));
    fix = tilt_.Report().value_or(fix);
  }
  fix.device_time_s = time_s;
  if (attitude) {
    const auto [heading, pitch, roll] = AnglesOf(*attitude);
    fix.pitch_rad = pitch;
    fix.roll_rad = roll;
    if (config_.heading_from() == kImuTopic) fix.heading_rad = heading;
  }
  estimator.Add(fix, time_s, kImuTopic);
}

std::string RosPose::Trouble() const {
  const double now_s = robot_.now_s();
  for (const std::string& trouble :
       {robot_.clock().Trouble(), robot_.OdometryTrouble(),
        imu_ != nullptr ? imu_->Trouble(now_s, kImuPatienceSeconds) : "",
        std::string(imu_ != nullptr && !imu_is_placed_ ? "waiting for tf" : ""),
        fixes_ != nullptr ? fixes_->Trouble(now_s, kFixPatienceSeconds) : ""}) {
    if (!trouble.empty()) return trouble;
  }
  return "";
}

}  // namespace screeway
