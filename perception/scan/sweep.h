#pragma once

#include <vector>

#include "common/geometry.h"
#include "common/vehicle/pose_history.h"
#include "perception/cloud_image.h"
#include "proto/config.pb.h"

namespace screeway {

class Scan;

using Vec3 = Eigen::Vector3f;

inline Vec2 Plan(const Vec3& point) { return {point.x(), point.y()}; }
inline Vec3 AtHeight(Vec2 place, float z) {
  return {static_cast<float>(place.x), static_cast<float>(place.y), z};
}

// Whatever is higher than this above the ground is passed under.
inline float RoofOf(const Config& config) {
  return static_cast<float>(config.vehicle().height_m() + config.perception().headroom_m());
}

// One filtered scan in world coordinates, each ray placed by the pose at its own time.
//
// Its image has about as many columns as the cells can tell apart. Where a scan has more, or is a
// cloud, a pixel holds the nearest of its echoes, so a thin post wins over what is behind it.
class Sweep {
 public:
  // Where the sensor and the vehicle were for one column or row.
  struct Station {
    Eigen::Matrix3f attitude;
    Vec3 origin;
    Vec3 foot;  // The ground under the sensor.
    Vec3 up;    // The normal of the ground under the vehicle.
  };

  explicit Sweep(const Config& config);

  // The scan has passed CheckScan, and `motion` covers it.
  void Load(const Scan& scan, const PoseHistory& motion);

  const RangeImage& image() const { return image_; }
  bool is_cloud() const { return is_cloud_; }
  double column_spacing() const { return column_spacing_; }
  const Station& StationOf(int column, int row) const {
    return stations_[by_row_ ? row : columns_[column].station];
  }
  Vec3 DirectionOf(int column, int row) const;
  // Of a pixel with an echo.
  const Vec3& PointOf(int column, int row) const { return points_[column * image_.rows + row]; }
  // Whether a pixel has other echoes near its own, and whether they scatter in depth as in weeds.
  bool IsShared(int column, int row) const { return textures_[column * image_.rows + row] != 0; }
  bool IsRagged(int column, int row) const;
  // Echoes that are in no pixel, because a nearer surface took it.
  const std::vector<Vec3>& hidden() const { return hidden_; }
  Vec2 centre() const { return Plan(stations_.back().origin); }

  // Whether the rays just under `point` all went on past it.
  bool SeesThrough(const Vec3& point) const;

 private:
  struct Angle {
    explicit Angle(float angle) : radians(angle), cos(std::cos(angle)), sin(std::sin(angle)) {}
    float radians;
    float cos;
    float sin;
  };
  struct Column {
    Angle azimuth;
    int station;
  };

  static Vec3 Beam(const Angle& azimuth, const Angle& elevation) {
    return {elevation.cos * azimuth.cos, elevation.cos * azimuth.sin, elevation.sin};
  }

  void LoadCloud(const Scan& scan, const PoseHistory& motion);
  void LoadImage(const Scan& scan, const PoseHistory& motion);
  // Adds one column to the image, from those of the scan from `first` up to `end`.
  void MergeColumns(const Scan& scan, int first, int end);
  Station StationAt(const Eigen::Isometry3d& vehicle) const;

  RangefinderConfig sensor_;
  Eigen::Isometry3d mount_;
  BodyMask body_;
  double widest_column_;  // In radians.
  CloudImage cloud_;
  RangeImage measured_;  // Every column of the scan.

  RangeImage image_;
  std::vector<Angle> elevations_;
  std::vector<Column> columns_;
  double column_spacing_ = 0;
  bool by_row_ = false;
  bool is_cloud_ = false;
  std::vector<Station> stations_;
  std::vector<Vec3> points_;
  std::vector<std::uint8_t> textures_;
  std::vector<Vec3> hidden_;
};

}  // namespace screeway
