#include "perception/localization/surfel_map.h"

#include <Eigen/Eigenvalues>

namespace screeway {
namespace {

constexpr int kFewestEchoes = 8;
// In fewer sweeps, one column of echoes on a wall looks like a pole.
constexpr int kSeveralSweeps = 3;
constexpr double kSettlingSeconds = 0.5;
// No single sweep may outweigh the rest.
constexpr int kMostEchoesOfSweep = 40;
// A full voxel no longer changes, so it cannot drift along with the pose.
constexpr int kMostEchoes = 400;
// The next three are standard deviations, in voxels. Echoes that fill a voxel have 0.29.
constexpr float kLeastBreadth = 0.08F;  // Less is one beam's line, which lies in many planes.
constexpr float kLeastPoleHeight = 0.15F;
constexpr float kMostPoleBreadth = 0.2F;
// The largest ratio of a plane's thickness to its breadth.
constexpr float kFlatness = 0.4F;
constexpr float kBushFlatness = 0.7F;
constexpr float kPoleUprightness = 0.9F;
// Neighbouring echoes share their errors, so more than this many make a normal no surer.
constexpr int kIndependentEchoes = 20;
constexpr float kLeastTiltRad = 0.005F;
constexpr int kForgetEveryVoxels = 8;

// A wall that only clips a voxel's corner is a strip too, but its echoes run up to the boundary.
bool EndsInside(const Eigen::Vector3f& middle, const Eigen::Vector3f& deviation) {
  const Eigen::Array2f room = 0.5F - (middle.head<2>().array() - 0.5F).abs();
  return (2.2F * deviation.head<2>().array().abs() < room).all();
}

}  // namespace

SurfelMap::SurfelMap(double voxel_size_m, double range_m, Kind kind)
    : voxel_size_m_(voxel_size_m), range_m_(range_m), kind_(kind) {}

SurfelMap::Placement SurfelMap::Place(const Eigen::Isometry3d& vehicle) const {
  // Level ground at z = 0, and walls at whole metres, should not lie between two voxels.
  const Eigen::Array3d position =
      vehicle.translation().array() / voxel_size_m_ + Eigen::Array3d(0.37, 0.41, 0.29);
  const Eigen::Array3d base = position.floor();
  return {base.cast<int>(), (vehicle.linear() / voxel_size_m_).cast<float>(),
          (position - base).cast<float>()};
}

void SurfelMap::Add(std::span<const Eigen::Vector3f> points, const Eigen::Isometry3d& vehicle,
                    double time_s) {
  const Placement place = Place(vehicle);
  ++sweeps_;
  touched_.clear();
  // The points are taken in interleaved passes. In the scan's order, the echoes that a voxel
  // accepts would all come from one of its sides.
  constexpr std::size_t kPasses = 7;
  for (std::size_t pass = 0; pass < kPasses; ++pass) {
    for (std::size_t k = pass; k < points.size(); k += kPasses) {
      const Eigen::Vector3f placed = place(points[k]);
      const Eigen::Array3i index = VoxelOf(placed);
      Voxel& voxel = voxels_[place.base + index];
      if (voxel.count >= kMostEchoes && voxel.fitted_count > 0) continue;
      if (std::exchange(voxel.last_sweep, sweeps_) != sweeps_) {
        if (voxel.count == 0) {
          voxel.first_s = time_s;
          voxel.toward_vehicle = place.shift - placed;
        }
        voxel.count_before_sweep = voxel.count;
        const bool settled = ++voxel.sweeps >= kSeveralSweeps &&
                             std::abs(time_s - voxel.first_s) >= kSettlingSeconds;
        if (settled || kind_ == Kind::kEager) touched_.emplace_back(place.base + index);
      }
      if (voxel.count - voxel.count_before_sweep == kMostEchoesOfSweep) continue;
      const Eigen::Vector3f inside = placed - index.cast<float>().matrix();
      ++voxel.count;
      voxel.sum += inside;
      voxel.products.noalias() += inside * inside.transpose();
    }
  }
  for (const Eigen::Array3i& index : touched_) {
    Voxel& voxel = voxels_[index];
    if (voxel.count >= kFewestEchoes && 4 * voxel.count > 5 * voxel.fitted_count) Fit(voxel);
  }
  if ((place.base - forgot_at_).abs().maxCoeff() >= kForgetEveryVoxels) Forget(place.base);
}

void SurfelMap::Fit(Voxel& voxel) const {
  voxel.fitted_count = voxel.count;
  Surfel& surfel = voxel.surfel;
  const auto count = static_cast<float>(voxel.count);
  surfel.middle = voxel.sum / count;
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3f> axes;
  axes.computeDirect(voxel.products / count - surfel.middle * surfel.middle.transpose());
  const Eigen::Array3f spread = axes.eigenvalues().array().max(1e-8F).sqrt();
  const auto axis = [&](int k) -> Eigen::Vector3f { return axes.eigenvectors().col(k); };

  const bool pole = std::abs(axis(2).z()) > kPoleUprightness && spread[2] > kLeastPoleHeight &&
                    spread[1] < std::min(kMostPoleBreadth, 0.75F * spread[2]) &&
                    EndsInside(surfel.middle, spread[1] * axis(1));
  const bool plane = spread[1] > kLeastBreadth &&
                     spread[0] < (kind_ == Kind::kEager ? kBushFlatness : kFlatness) * spread[1];
  surfel.normal_count = pole ? 2 : static_cast<int>(plane);
  const auto independent = static_cast<float>(std::min(voxel.count, kIndependentEchoes));
  for (int k = 0; k < surfel.normal_count; ++k) {
    const float tilt = spread[k] / spread[surfel.normal_count];
    surfel.normals.at(k) = {axis(k), spread[k] * spread[k],
                            tilt * tilt / independent + kLeastTiltRad * kLeastTiltRad};
  }
  Eigen::Vector3f& facing = surfel.normals[0].direction;
  if (facing.dot(voxel.toward_vehicle) < 0) facing = -facing;
}

void SurfelMap::Forget(const Eigen::Array3i& centre) {
  forgot_at_ = centre;
  const double reach = range_m_ / voxel_size_m_;
  voxels_.EraseIf([&](const VoxelTable<Voxel>::Entry& entry) {
    return (entry.voxel - centre).cast<double>().square().sum() > reach * reach;
  });
}

}  // namespace screeway
