#pragma once

#include <Eigen/Core>
#include <vector>

#include "common/geometry.h"

namespace screeway {

class Config;

// Recognises the echoes of the vehicle itself. All that lie over or under its footprint are its
// own. So are those just outside the footprint that move with it, such as a mirror's or an
// aerial's.
class OwnEchoes {
 public:
  explicit OwnEchoes(const Config& config);

  // No echo of the vehicle is farther from the sensor.
  float farthest() const { return farthest_; }
  // No echo of the vehicle is farther from its centre line.
  float half_width() const { return static_cast<float>(body_.half_width) + fringe_; }

  // Whether an echo, in the vehicle's frame, is of the vehicle itself. Also notes it for Learn.
  bool Claims(const Eigen::Vector3f& point);
  // Call it after each sweep. Only a vehicle that moves can tell its parts from its surroundings.
  void Learn(bool moving);

 private:
  struct Voxel {
    float share = 0;  // The share of the moving sweeps with an echo in or next to the voxel.
    bool hit = false;
  };

  Footprint body_;
  float fringe_;
  float farthest_;
  float voxel_size_;
  Eigen::Vector3f corner_;
  Eigen::Vector3i size_;
  std::vector<Voxel> voxels_;
  std::vector<int> hit_;  // The voxels with an echo in this sweep; one may come many times.
  float sweeps_ = 0;
};

}  // namespace screeway
