#pragma once

#include <Eigen/Geometry>
#include <array>
#include <span>

#include "perception/localization/voxel_table.h"

namespace screeway {

// The piece of surface in one voxel. Lengths are in voxels, from the voxel's lowest corner.
struct Surfel {
  // A direction in which the surface is thin, and so fixes the position.
  struct Normal {
    Eigen::Vector3f direction = Eigen::Vector3f::Zero();
    float variance = 0;       // Of the echoes along it.
    float tilt_variance = 0;  // Of the direction itself, in rad².
  };

  Eigen::Vector3f middle = Eigen::Vector3f::Zero();
  int normal_count = 0;  // 1 for a plane, 2 for a pole, and 0 for leaves, grass or too few echoes.
  std::array<Normal, 2> normals;  // A plane's normal points to the side it was seen from.
};

// The surfaces around the vehicle, fitted to the echoes of many sweeps. What is out of range is
// forgotten, so the map's size does not grow with the distance driven.
class SurfelMap {
 public:
  // Beside odometry, a wrong surfel is worse than none, so a strict map waits until several sweeps
  // have come to a voxel over half a second. Somebody who walks has left it by then, or has drawn a
  // surface along their way. An eager map fits surfels from a single sweep, and accepts bushes too.
  enum class Kind { kStrict, kEager };
  SurfelMap(double voxel_size_m, double range_m, Kind kind);

  // A vehicle's pose in the map's lattice, split so that floats are exact enough anywhere.
  struct Placement {
    Eigen::Array3i base;
    Eigen::Matrix3f turn;  // It also scales metres to voxels.
    Eigen::Vector3f shift;

    // In voxels from `base`.
    Eigen::Vector3f operator()(const Eigen::Vector3f& point) const { return turn * point + shift; }
  };
  Placement Place(const Eigen::Isometry3d& vehicle) const;

  // The points are in the vehicle's frame. Sweeps must be from different places: from one place the
  // beams draw the same lines every time, which would pass for surfaces that hold the vehicle
  // there.
  void Add(std::span<const Eigen::Vector3f> points, const Eigen::Isometry3d& vehicle,
           double time_s);
  void Clear() { voxels_.Clear(); }

  // Null unless the voxel has a surfel with a normal.
  const Surfel* At(const Eigen::Array3i& voxel) const {
    const Voxel* found = voxels_.Find(voxel);
    return found != nullptr && found->surfel.normal_count > 0 ? &found->surfel : nullptr;
  }

  double voxel_size_m() const { return voxel_size_m_; }
  std::size_t size() const { return voxels_.entries().size(); }

 private:
  struct Voxel {
    Surfel surfel;
    Eigen::Vector3f sum = Eigen::Vector3f::Zero();
    Eigen::Matrix3f products = Eigen::Matrix3f::Zero();
    Eigen::Vector3f toward_vehicle = Eigen::Vector3f::Zero();  // In the first sweep.
    int count = 0;
    int sweeps = 0;
    int fitted_count = 0;
    int count_before_sweep = 0;
    std::uint32_t last_sweep = 0;
    double first_s = 0;
  };

  void Fit(Voxel& voxel) const;
  void Forget(const Eigen::Array3i& centre);

  double voxel_size_m_;
  double range_m_;
  Kind kind_;
  VoxelTable<Voxel> voxels_;
  std::uint32_t sweeps_ = 0;
  std::vector<Eigen::Array3i> touched_;  // The voxels that this sweep may refit.
  Eigen::Array3i forgot_at_ = Eigen::Array3i::Zero();
};

}  // namespace screeway
