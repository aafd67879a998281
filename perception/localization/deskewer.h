#pragma once

#include <Eigen/Geometry>
#include <functional>
#include <vector>

#include "common/geometry.h"
#include "perception/scan/range_filter.h"
#include "proto/config.pb.h"

namespace screeway {

class Scan;

using ScanPoints = std::vector<Eigen::Vector3f>;

// Turns one lidar's scans into points in the vehicle's frame at a single time. It leaves out the
// vehicle's own echoes, what is beyond `range_m`, and some of the rays of a very dense scan.
class Deskewer {
 public:
  // From the vehicle's frame at that time to its frame at the time that the points are wanted for.
  using Motion = std::function<Eigen::Isometry3d(double time_s)>;

  // For the lidar under `rangefinder`; see WithLidar.
  Deskewer(const Config& config, double range_m);

  // The scan has passed CheckScan. The result lasts until the next call.
  const ScanPoints& Deskew(const Scan& scan, const Motion& motion);

 private:
  void AddCloud(const Scan& scan, const Motion& motion);
  void AddImage(const Scan& scan, const Motion& motion);
  void Add(const Eigen::Vector3f& echo, const Eigen::Isometry3f& sensor);

  RangefinderConfig sensor_;
  Eigen::Isometry3d mount_;
  Eigen::Isometry3f float_mount_;
  Footprint body_;
  float own_range_;  // No echo of the vehicle is farther from the sensor.
  float range_;
  RangeImage image_;
  ScanPoints points_;
};

}  // namespace screeway
