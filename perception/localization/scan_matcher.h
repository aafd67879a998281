#pragma once

#include "perception/localization/deskewer.h"
#include "perception/localization/surfel_map.h"

namespace screeway {

// The side of the local map's voxels, and how far that map reaches.
double VoxelSizeOf(const Config& config);
double MatchingRangeOf(const Config& config);

// What is known of a pose before a scan is matched.
struct Guess {
  Eigen::Isometry3d vehicle;
  Eigen::Matrix3d covariance;  // Of x, y and the heading.
  double height_deviation_m = 0;
  double tilt_deviation_rad = 0;
  bool from_odometry = false;
};

struct Match {
  // The most likely pose, by the guess and the scan together.
  Eigen::Isometry3d vehicle;
  // What the scan alone measures of x, y and the heading: information * (truth - guess) = evidence.
  // The information is zero in a direction that the scene does not constrain, as on open ground.
  Eigen::Matrix3d information = Eigen::Matrix3d::Zero();
  Eigen::Vector3d evidence = Eigen::Vector3d::Zero();
  // How many of the scan's samples lie on upright surfaces of the map.
  double support = 0;

  // Whether the scan fixes the position in every direction, to a few centimetres.
  bool Holds() const;
};

// Registers a scan on a SurfelMap by robust point-to-plane least squares.
class ScanMatcher {
 public:
  // Reduces the points, which are in the vehicle's frame, to even samples.
  void Load(const ScanPoints& points, double voxel_size_m, std::size_t most_samples = 4000);

  Match Register(const SurfelMap& map, const Guess& guess) const;

 private:
  struct Sum {
    Eigen::Vector3f position = Eigen::Vector3f::Zero();
    float count = 0;
  };

  VoxelTable<Sum> sums_;
  ScanPoints samples_;
};

}  // namespace screeway
