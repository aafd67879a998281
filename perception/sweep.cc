#include "perception/sweep.h"

#include <algorithm>

#include "common/arcs.h"
#include "proto/sensors.pb.h"

namespace screeway {
namespace {

constexpr double kBodyMargin = 0.1;
// A ray has passed a point when it ends this much farther, plus a share of the range.
constexpr float kPassMargin = 0.3F;
constexpr float kPassShare = 0.01F;

int CountBelow(const std::vector<float>& ascending, float value) {
  return static_cast<int>(std::ranges::lower_bound(ascending, value) - ascending.begin());
}

const auto& OffsetsOf(const Scan& scan) {
  return scan.row_offsets_s().empty() ? scan.column_offsets_s() : scan.row_offsets_s();
}

}  // namespace

std::string CheckScan(const Scan& scan) {
  const int rows = scan.elevations_rad_size();
  const int columns = scan.azimuths_rad_size();
  if (rows < 2 || columns < 2 || scan.ranges_m_size() != std::int64_t{rows} * columns) {
    return "it needs one range for each row of each column";
  }
  const std::pair offsets(scan.row_offsets_s_size(), scan.column_offsets_s_size());
  if (offsets != std::pair(rows, 0) && offsets != std::pair(0, columns)) {
    return "it needs a time for each row or for each column";
  }
  for (const auto* angles : {&scan.elevations_rad(), &scan.azimuths_rad()}) {
    if (std::adjacent_find(angles->begin(), angles->end(), std::greater_equal()) != angles->end()) {
      return "its angles must ascend";
    }
  }
  return "";
}

double ScanStart(const Scan& scan) {
  return scan.time_s() + *std::min_element(OffsetsOf(scan).begin(), OffsetsOf(scan).end());
}

Sweep::Sweep(const Config& config)
    : sensor_(config.rangefinder()), body_(BodyOf(config.vehicle())), mount_(MountOf(sensor_)) {}

void Sweep::Load(const Scan& scan, const PoseHistory& motion) {
  LayOutBeams(scan);
  image_.ranges.assign(scan.ranges_m().begin(), scan.ranges_m().end());
  image_ = FilterRanges(std::move(image_), sensor_);
  MaskOwnBody();

  by_row_ = !scan.row_offsets_s().empty();
  stations_.clear();
  for (const float offset : OffsetsOf(scan)) {
    const Eigen::Isometry3d vehicle = motion.At(scan.time_s() + offset);
    const Eigen::Isometry3f sensor = (vehicle * mount_).cast<float>();
    const Eigen::Vector3d foot = vehicle * Eigen::Vector3d(sensor_.x_m(), sensor_.y_m(), 0);
    stations_.push_back({sensor.linear(), sensor.translation(), foot.cast<float>(),
                         vehicle.linear().col(2).cast<float>()});
  }
  points_.resize(beams_.size());
  for (int column = 0, pixel = 0; column < image_.columns; ++column) {
    for (int row = 0; row < image_.rows; ++row, ++pixel) {
      if (image_.ranges[pixel] <= 0) continue;
      points_[pixel] =
          StationOf(column, row).origin + image_.ranges[pixel] * DirectionOf(column, row);
    }
  }
}

bool Sweep::SeesThrough(const Vec3& point) const {
  int column = image_.columns / 2;
  int row = image_.rows / 2;
  float range = 0;
  // The first pass finds when the sensor looked that way, and the second from where.
  for (int pass = 0; pass < 2; ++pass) {
    const Station& station =
        StationOf(std::min(column, image_.columns - 1), std::clamp(row, 0, image_.rows - 1));
    const Vec3 local = station.attitude.transpose() * (point - station.origin);
    range = local.norm();
    column = CountBelow(azimuths_, std::atan2(local.y(), local.x()));
    row = CountBelow(elevations_, std::asin(local.z() / range)) - 1;
  }
  if (row < 0 || row == image_.rows - 1) return false;
  int passed = 0;
  for (int beside = column - 2; beside < column + 2; ++beside) {
    const float measured = image_.At(beside, row);
    if (measured == kNoMeasurement) continue;
    if (measured != kNoEcho && measured < range + kPassMargin + kPassShare * range) return false;
    ++passed;
  }
  return passed == 4;
}

void Sweep::LayOutBeams(const Scan& scan) {
  if (std::ranges::equal(elevations_, scan.elevations_rad()) &&
      std::ranges::equal(azimuths_, scan.azimuths_rad())) {
    return;
  }
  elevations_.assign(scan.elevations_rad().begin(), scan.elevations_rad().end());
  azimuths_.assign(scan.azimuths_rad().begin(), scan.azimuths_rad().end());
  image_.rows = scan.elevations_rad_size();
  image_.columns = scan.azimuths_rad_size();
  const double span = azimuths_.back() - azimuths_.front();
  column_spacing_ = span / (image_.columns - 1);
  image_.full_circle = span + 2 * column_spacing_ > 2 * kPi;
  beams_.clear();
  for (const float azimuth : azimuths_) {
    for (const float elevation : elevations_) {
      beams_.emplace_back(std::cos(elevation) * std::cos(azimuth),
                          std::cos(elevation) * std::sin(azimuth), std::sin(elevation));
    }
  }
}

void Sweep::MaskOwnBody() {
  const double farthest = body_.Reach() + mount_.translation().norm();
  const Eigen::Isometry3f mount = mount_.cast<float>();
  for (std::size_t pixel = 0; pixel < beams_.size(); ++pixel) {
    float& range = image_.ranges[pixel];
    if (range <= 0 || range > farthest) continue;
    if (body_.DistanceTo(Plan(mount * (range * beams_[pixel]))) < kBodyMargin) {
      range = kNoMeasurement;
    }
  }
}

}  // namespace screeway
