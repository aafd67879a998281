#pragma once

#include <string>
#include <vector>

#include "common/geometry.h"
#include "common/pose_history.h"
#include "perception/range_filter.h"
#include "proto/config.pb.h"

namespace screeway {

class Scan;

using Vec3 = Eigen::Vector3f;

inline Vec2 Plan(const Vec3& point) { return {point.x(), point.y()}; }

// What is wrong with the scan's layout; empty if nothing.
std::string CheckScan(const Scan& scan);
double ScanStart(const Scan& scan);

// One filtered scan in world coordinates, each ray placed by the pose at its own time.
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
  double column_spacing() const { return column_spacing_; }
  const Station& StationOf(int column, int row) const { return stations_[by_row_ ? row : column]; }
  Vec3 DirectionOf(int column, int row) const {
    return StationOf(column, row).attitude * beams_[column * image_.rows + row];
  }
  // Of a pixel with an echo.
  const Vec3& PointOf(int column, int row) const { return points_[column * image_.rows + row]; }
  Vec2 centre() const { return Plan(stations_.back().origin); }

  // Whether the rays just under `point` all went on past it.
  bool SeesThrough(const Vec3& point) const;

 private:
  void LayOutBeams(const Scan& scan);
  void MaskOwnBody();

  RangefinderConfig sensor_;
  Footprint body_;
  Eigen::Isometry3d mount_;
  RangeImage image_;
  std::vector<float> elevations_;
  std::vector<float> azimuths_;
  double column_spacing_ = 0;
  bool by_row_ = false;
  std::vector<Vec3> beams_;  // In the sensor's frame.
  std::vector<Station> stations_;
  std::vector<Vec3> points_;
};

}  // namespace screeway
