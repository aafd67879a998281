#include "vehicle_io/ros2/ros_lidar.h"

#include "common/io/log.h"
#include "common/topics.h"
#include "common/vehicle/lidar_models.h"
#include "common/vehicle/pose_history.h"

namespace screeway {
namespace {

// The other daemons take the rays to leave the configured mount, so tf must agree with that mount
// within these tolerances.
constexpr double kMountToleranceMetres = 0.05;
constexpr double kMountToleranceRad = Radians(2);
// A point takes 14 bytes: three floats, an intensity, and room for the times.
constexpr std::size_t kMostScanPoints = topics::kLarge / 14;

// A reliable subscription has the pieces of a large cloud sent again if they are lost.
RosInput::Wish CloudWish() {
  return {{"sensor_msgs/msg/PointCloud2", "livox_ros_driver2/msg/CustomMsg",
           "livox_interfaces/msg/CustomMsg"},
          {.reliable = true},
          5};
}

Scan ScanOnAxes(RosCloud& points, const Eigen::Isometry3d& axes, double end_s) {
  constexpr std::size_t kPointsPerTime = 32;
  SortByTime(points);
  if (!axes.matrix().isIdentity(1e-6)) {
    const Eigen::Isometry3f move = axes.cast<float>();
    Eigen::Map<Eigen::Matrix3Xf> xyz(points.cloud.xyz.data(), 3, std::ssize(points.cloud));
    for (auto point : xyz.colwise()) point = move * Eigen::Vector3f(point);
  }
  Scan scan = ScanOf(points.cloud, end_s);
  scan.set_echoes(points.cloud.size());
  const std::size_t count = points.offsets_s.size();
  const std::size_t times = (count + kPointsPerTime - 1) / kPointsPerTime;
  for (std::size_t k = 0; k < times; ++k)
    scan.add_point_offsets_s(std::max(points.offsets_s[(2 * k + 1) * count / (2 * times)], -2.F));
  return scan;
}

}  // namespace

RosLidar::RosLidar(RosRobot& robot, const RangefinderConfig& config, const std::string& name)
    : Lidar(config, name),
      robot_(robot),
      input_(robot.Subscribe(LidarKey(name) + ".address", config.address(), CloudWish())) {}

void RosLidar::Listen() {
  for (RosMessage& message : input_.Take(robot_.now_s())) {
    first_heard_s_ = first_heard_s_.value_or(robot_.now_s());
    auto& points = std::get<RosCloud>(message.content);
    const double end_s = robot_.clock().Measured(message, EndOffsetS(points), own_clock_);
    trouble_.clear();
    if (points.cloud.size() == 0 || points.cloud.size() > kMostScanPoints) {
      Refuse(fmt::format("a cloud on {} has {} points, and must have 1 to {}", input_.topic(),
                         points.cloud.size(), kMostScanPoints));
    } else if (const std::optional<Eigen::Isometry3d> axes = FindAxes()) {
      scans_.emplace_back(ScanOnAxes(points, *axes, end_s - config().latency_s()))
          .set_sensor(name());
    }
  }
}

std::optional<Eigen::Isometry3d> RosLidar::MountByTf() const {
  const bool is_base =
      BareName(frame()).starts_with("base_link") || frame() == robot_.BaseOf(frame());
  if (is_base || config().mount_from() == RangefinderConfig::MOUNT_CONFIGURATION)
    return std::nullopt;
  std::optional<Eigen::Isometry3d> mount = robot_.MountOf(frame());
  // By REP 103, a camera's optical frame has z forward and y down.
  if (mount && frame().find("_optical") != std::string::npos)
    mount->rotate(Eigen::Matrix3d{{0, -1, 0}, {0, 0, -1}, {1, 0, 0}});
  return mount;
}

std::optional<Eigen::Isometry3d> RosLidar::FindAxes() {
  const std::string key = LidarKey(name());
  const Eigen::Isometry3d configured = MountOf(config());
  if (IsFixedFrame(frame()))
    return Refuse(fmt::format("the clouds on {} are in '{}', not in the lidar's frame",
                              input_.topic(), frame()));
  const std::optional<Eigen::Isometry3d> placed = robot_.MountOf(frame());
  if (const std::optional<Eigen::Isometry3d> mount = MountByTf(); mount && placed) {
    const Eigen::Isometry3d difference = configured.inverse() * *mount;
    if (difference.translation().norm() < kMountToleranceMetres &&
        Eigen::AngleAxisd(difference.linear()).angle() < kMountToleranceRad) {
      return configured.inverse() * *placed;
    }
    const Eigen::Vector3d place = mount->translation();
    return Refuse(
        fmt::format("tf has '{}' at {:.2f},{:.2f} and {:.2f} m up, and {} has another mount; start "
                    "drive again now that tf is "
                    "there, or store it with doctor --write",
                    frame(), place.x(), place.y(), place.z(), key));
  }
  if (config().mount_from() == RangefinderConfig::MOUNT_TF) {
    return Refuse(
        fmt::format("tf gives no mount for the clouds' frame '{}'; tie it to base_link, or give "
                    "{}.z_m and the rest of the mount",
                    frame(), key));
  }
  const bool asks_tf = config().mount_from() == RangefinderConfig::MOUNT_AUTO;
  if (asks_tf && !robot_.FramesAreKnown(first_heard_s_.value_or(0)))
    return Refuse("waiting for tf");
  // Clouds in the base's own frame do not say where their lidar is.
  if (placed && (asks_tf || BareName(frame()).starts_with("base_")))
    return configured.inverse() * *placed;
  const bool backwards = LooksBackwards(frame(), configured);
  if ((asks_tf || backwards) && !std::exchange(warned_, true))
    LogWarning(NoMountWarning(frame(), configured));
  return Eigen::Isometry3d(Eigen::AngleAxisd(backwards ? kPi : 0, Eigen::Vector3d::UnitZ()));
}

std::optional<Eigen::Isometry3d> RosLidar::Refuse(std::string why) {
  trouble_ = std::move(why);
  return std::nullopt;
}

std::string RosLidar::Trouble(double now_s) const {
  const std::string silence = input_.Trouble(now_s, patience_s());
  return silence.empty() ? trouble_ : silence;
}

}  // namespace screeway
