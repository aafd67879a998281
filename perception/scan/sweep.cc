#include "perception/scan/sweep.h"

#include <algorithm>

#include "proto/sensors.pb.h"

namespace screeway {
namespace {

// A ray has passed a point when it ends this much farther, plus a share of the range.
constexpr float kPassMargin = 0.3F;
constexpr float kPassShare = 0.01F;
// A range is evenly between two others if it is within half this share of their middle.
constexpr float kEvenShare = 0.25F;
// In a cloud, the ray under a point is looked for this many rows down.
constexpr int kRowsToNextBeam = 7;
// Where free ground is looked for, columns are no farther apart than this share of a cell.
constexpr double kColumnShare = 0.75;

double WidestColumn(const PerceptionConfig& config) {
  const double radians = kColumnShare * config.cell_size_m() /
                         (config.ground_range_m() * config.min_points_per_cell());
  return std::clamp(radians, 2 * kPi / 2048, 2 * kPi / 256);
}

// A scan may have gaps, so this is the median.
float SpacingOf(std::span<const float> angles) {
  std::vector<float> steps;
  for (std::size_t k = 1; k < angles.size(); ++k) steps.push_back(angles[k] - angles[k - 1]);
  const auto middle = steps.begin() + std::ssize(steps) / 2;
  std::ranges::nth_element(steps, middle);
  return *middle;
}

}  // namespace

Sweep::Sweep(const Config& config)
    : sensor_(config.rangefinder()),
      mount_(MountOf(sensor_)),
      body_(config),
      widest_column_(WidestColumn(config.perception())),
      cloud_(config, static_cast<int>(std::ceil(2 * kPi / widest_column_))) {}

void Sweep::Load(const Scan& scan, const PoseHistory& motion) {
  is_cloud_ = !scan.points_m().empty();
  by_row_ = !scan.row_offsets_s().empty();
  elevations_.clear();
  columns_.clear();
  stations_.clear();
  hidden_.clear();
  if (is_cloud_) {
    LoadCloud(scan, motion);
  } else {
    LoadImage(scan, motion);
  }
}

void Sweep::LoadCloud(const Scan& scan, const PoseHistory& motion) {
  const std::span<const float> xyz(scan.points_m().data(), scan.points_m().size());
  cloud_.Project(xyz, image_);
  for (int row = 0; row < image_.rows; ++row) elevations_.emplace_back(cloud_.ElevationOf(row));
  for (int column = 0; column < image_.columns; ++column) {
    columns_.push_back({Angle(cloud_.AzimuthOf(column)), 0});
  }
  column_spacing_ = 2 * kPi / image_.columns;

  const Station station = stations_.emplace_back(StationAt(motion.At(scan.time_s())));
  // With a fourth lane to spare, each step is one instruction.
  Eigen::Matrix4f to_world = Eigen::Matrix4f::Zero();
  to_world.topRows<3>() << station.attitude, station.origin;
  const auto place = [to_world, xyz](std::size_t point) -> Vec3 {
    const Eigen::Vector4f sum = to_world.col(0) * xyz[3 * point] +
                                to_world.col(1) * xyz[3 * point + 1] +
                                to_world.col(2) * xyz[3 * point + 2] + to_world.col(3);
    return sum.head<3>();
  };
  textures_.assign(cloud_.textures().begin(), cloud_.textures().end());
  points_.resize(image_.ranges.size());
  std::ranges::transform(cloud_.points(), points_.begin(), place);
  hidden_.resize(cloud_.hidden().size());
  std::ranges::transform(cloud_.hidden(), hidden_.begin(), place);
}

void Sweep::LoadImage(const Scan& scan, const PoseHistory& motion) {
  const std::span<const float> azimuths(scan.azimuths_rad().data(), scan.azimuths_rad().size());
  const float spacing = SpacingOf(azimuths);
  measured_.rows = image_.rows = scan.elevations_rad_size();
  measured_.columns = scan.azimuths_rad_size();
  measured_.full_circle = image_.full_circle =
      azimuths.back() - azimuths.front() + 2 * spacing > 2 * kPi;
  measured_.ranges.assign(scan.ranges_m().begin(), scan.ranges_m().end());
  measured_ = FilterRanges(std::move(measured_), sensor_);
  for (const float elevation : scan.elevations_rad()) elevations_.emplace_back(elevation);
  for (const float offset : by_row_ ? scan.row_offsets_s() : scan.column_offsets_s()) {
    stations_.push_back(StationAt(motion.At(scan.time_s() + offset)));
  }

  const double merged = std::max(std::floor(widest_column_ / spacing), 1.0);
  column_spacing_ = merged * spacing;
  image_.ranges.clear();
  textures_.clear();
  for (int first = 0, end = 1; first < measured_.columns; first = end++) {
    while (end < measured_.columns && azimuths[end] - azimuths[first] < (merged - 0.5) * spacing) {
      ++end;
    }
    MergeColumns(scan, first, end);
  }
  image_.columns = static_cast<int>(columns_.size());
  if (merged > 1) DropLoneSilences(image_);
}

void Sweep::MergeColumns(const Scan& scan, int first, int end) {
  const int middle = (first + end) / 2;
  columns_.push_back({Angle(scan.azimuths_rad(middle)), middle});
  const std::size_t start = image_.ranges.size();
  image_.ranges.resize(start + image_.rows, kNoMeasurement);
  textures_.resize(image_.ranges.size());
  points_.resize(std::max(points_.size(), image_.ranges.size()), Vec3::Zero());
  for (int column = first; column < end; ++column) {
    const Angle azimuth(scan.azimuths_rad(column));
    for (int row = 0; row < image_.rows; ++row) {
      const float range = measured_.ranges[column * image_.rows + row];
      float& nearest = image_.ranges[start + row];
      if (range <= 0) {
        nearest = std::max(nearest, range);  // An echo outweighs a silence.
        continue;
      }
      const Vec3 beam = Beam(azimuth, elevations_[row]);
      if (range <= body_.farthest() && body_.Covers(range * beam)) continue;
      const Station& station = stations_[by_row_ ? row : column];
      Vec3 point = station.origin + range * (station.attitude * beam);
      if (nearest <= 0) {
        nearest = range;
        points_[start + row] = point;
        continue;
      }
      const bool apart = std::abs(range - nearest) > SidewaysTolerance(std::min(range, nearest));
      textures_[start + row] |=
          TextureOf(std::min(range, nearest), std::abs(range - nearest), -beam.z());
      if (range < nearest) {
        nearest = range;
        std::swap(points_[start + row], point);
      }
      if (apart) hidden_.push_back(point);
    }
  }
  // Even an echo that was filtered out shows that the silences beside it are only lost echoes.
  for (int row = 0; row < image_.rows; ++row) {
    float& range = image_.ranges[start + row];
    for (int column = first; column < end && range == kNoEcho; ++column) {
      if (scan.ranges_m(column * image_.rows + row) > 0) range = kNoMeasurement;
    }
  }
}

Sweep::Station Sweep::StationAt(const Eigen::Isometry3d& vehicle) const {
  const Eigen::Isometry3f sensor = (vehicle * mount_).cast<float>();
  const Eigen::Vector3d foot = vehicle * Eigen::Vector3d(sensor_.x_m(), sensor_.y_m(), 0);
  return {sensor.linear(), sensor.translation(), foot.cast<float>(),
          vehicle.linear().col(2).cast<float>()};
}

Vec3 Sweep::DirectionOf(int column, int row) const {
  const Station& station = StationOf(column, row);
  const float range = image_.At(column, row);
  if (is_cloud_ && range > 0) return (PointOf(column, row) - station.origin) / range;
  return station.attitude * Beam(columns_[column].azimuth, elevations_[row]);
}

bool Sweep::IsRagged(int column, int row) const {
  if ((textures_[column * image_.rows + row] & kRagged) == 0) return false;
  // A flat face at a grazing angle spreads the echoes of a pixel too, but evenly.
  const float left = image_.At(column + 1, row);
  const float right = image_.At(column - 1, row);
  return std::min(left, right) <= 0 ||
         std::abs(left + right - 2 * image_.At(column, row)) > kEvenShare * std::abs(left - right);
}

bool Sweep::SeesThrough(const Vec3& point) const {
  const auto azimuth_of = [](const Column& column) { return column.azimuth.radians; };
  int column = image_.columns / 2;
  int row = image_.rows / 2;
  float range = 0;
  float azimuth = 0;
  // The first pass finds when the sensor looked that way, and the second from where.
  for (int pass = 0; pass < 2; ++pass) {
    const Station& station =
        StationOf(std::min(column, image_.columns - 1), std::clamp(row, 0, image_.rows - 1));
    const Vec3 local = station.attitude.transpose() * (point - station.origin);
    range = local.norm();
    azimuth = std::atan2(local.y(), local.x());
    column = static_cast<int>(std::ranges::lower_bound(columns_, azimuth, {}, azimuth_of) -
                              columns_.begin());
    row = static_cast<int>(
        std::ranges::lower_bound(elevations_, std::asin(local.z() / range), {}, &Angle::radians) -
        elevations_.begin() - 1);
  }
  if (row < 0 || row == image_.rows - 1) return false;
  for (int beside = column - 2; beside < column + 2; ++beside) {
    float measured = image_.At(beside, row);
    for (int down = 1; is_cloud_ && measured < 0 && down <= kRowsToNextBeam; ++down) {
      measured = image_.At(beside, row - down);
    }
    if (measured == kNoMeasurement) return false;
    if (measured != kNoEcho && measured < range + kPassMargin + kPassShare * range) return false;
    // The columns on either side of a gap in the scan say nothing of what is in it.
    const double aside = WrapAngle(azimuth_of(columns_[image_.Wrapped(beside)]) - azimuth);
    if (std::abs(aside) > 4 * column_spacing_) return false;
  }
  return true;
}

}  // namespace screeway
