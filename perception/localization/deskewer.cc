#include "perception/localization/deskewer.h"

#include "common/arcs.h"
#include "common/vehicle/pose_history.h"
#include "proto/sensors.pb.h"

namespace screeway {
namespace {

constexpr int kMostRays = 45000;
// Mirrors and aerials stick out by up to this share of the vehicle's half width.
constexpr double kFringeShare = 0.5;
// Rays that are nearer in time than this share one pose.
constexpr float kSliceSeconds = 5e-4F;

// Odd, so that every beam of a lidar with an even number of them is used.
int StrideFor(int rays) { return ((rays + kMostRays - 1) / kMostRays) | 1; }

// The sensor's pose at the time of each ray, computed only when that time has moved on.
class SensorPath {
 public:
  SensorPath(const Scan& scan, const Deskewer::Motion& motion, const Eigen::Isometry3d& mount)
      : end_s_(scan.time_s()), motion_(motion), mount_(mount) {}

  const Eigen::Isometry3f& At(float offset_s) {
    if (std::abs(offset_s - offset_s_) > kSliceSeconds) {
      offset_s_ = offset_s;
      pose_ = (motion_(end_s_ + offset_s) * mount_).cast<float>();
    }
    return pose_;
  }

 private:
  double end_s_;
  const Deskewer::Motion& motion_;
  const Eigen::Isometry3d& mount_;
  float offset_s_ = 1;
  Eigen::Isometry3f pose_ = Eigen::Isometry3f::Identity();
};

}  // namespace

Deskewer::Deskewer(const Config& config, double range_m)
    : sensor_(config.rangefinder()),
      mount_(MountOf(sensor_)),
      float_mount_(mount_.cast<float>()),
      body_(BodyOf(config.vehicle())),
      own_range_(static_cast<float>(2 * body_.Reach() + mount_.translation().norm())),
      range_(static_cast<float>(range_m)) {}

const ScanPoints& Deskewer::Deskew(const Scan& scan, const Motion& motion) {
  points_.clear();
  if (scan.points_m().empty()) {
    AddImage(scan, motion);
  } else {
    AddCloud(scan, motion);
  }
  return points_;
}

void Deskewer::AddCloud(const Scan& scan, const Motion& motion) {
  SensorPath path(scan, motion, mount_);
  const auto& offsets = scan.point_offsets_s();
  const std::int64_t count = scan.points_m_size() / 3;
  const int stride = StrideFor(static_cast<int>(count));
  for (std::int64_t k = 0; k < count; k += stride) {
    Add(Eigen::Vector3f(scan.points_m().data() + 3 * k),
        path.At(offsets.empty() ? 0 : offsets[static_cast<int>(k * offsets.size() / count)]));
  }
}

void Deskewer::AddImage(const Scan& scan, const Motion& motion) {
  LoadRangeImage(sensor_, scan, image_);
  const std::vector<Eigen::Vector2f> rises = DirectionsOf(scan.elevations_rad());
  const std::vector<Eigen::Vector2f> bearings = DirectionsOf(scan.azimuths_rad());

  SensorPath path(scan, motion, mount_);
  const bool by_row = !scan.row_offsets_s().empty();
  const auto& offsets = by_row ? scan.row_offsets_s() : scan.column_offsets_s();
  const int stride = StrideFor(scan.ranges_m_size());
  for (int line = 0; line < offsets.size(); ++line) {
    const Eigen::Isometry3f& sensor = path.At(offsets[line]);
    for (int k = line % stride; k < (by_row ? image_.columns : image_.rows); k += stride) {
      const auto [column, row] = by_row ? std::pair(k, line) : std::pair(line, k);
      const float range = image_.ranges[column * image_.rows + row];
      if (range <= 0) continue;
      const Eigen::Vector2f level = range * rises[row].x() * bearings[column];
      Add({level.x(), level.y(), range * rises[row].y()}, sensor);
    }
  }
}

void Deskewer::Add(const Eigen::Vector3f& echo, const Eigen::Isometry3f& sensor) {
  const float squared_range = echo.squaredNorm();
  if (!(squared_range > 0 && squared_range < range_ * range_)) return;
  if (squared_range < own_range_ * own_range_) {
    const Eigen::Vector3f seen = float_mount_ * echo;
    if (body_.DistanceTo({seen.x(), seen.y()}) < kFringeShare * body_.half_width) return;
  }
  points_.emplace_back(sensor.linear() * echo + sensor.translation());
}

}  // namespace screeway
