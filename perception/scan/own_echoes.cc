#include "perception/scan/own_echoes.h"

#include "common/arcs.h"
#include "common/vehicle/pose_history.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

constexpr double kMaskMarginMetres = 0.1;
// Parts are looked for this far outside the footprint, as a share of its width.
constexpr double kFringeShare = 0.25;
constexpr float kSweepsRemembered = 100;

}  // namespace

OwnEchoes::OwnEchoes(const Config& config)
    : body_(BodyOf(config.vehicle())),
      fringe_(static_cast<float>(kMaskMarginMetres + kFringeShare * config.vehicle().width_m())),
      farthest_(static_cast<float>(body_.Reach() + fringe_ +
                                   MountOf(config.rangefinder()).translation().norm())) {
  const double height = std::max(config.vehicle().height_m(), config.rangefinder().z_m());
  const Eigen::Vector3f extent =
      Eigen::Vector3d(body_.front + body_.rear, 2 * body_.half_width, height).cast<float>();
  voxel_size_ = std::max(fringe_ / 4, extent.maxCoeff() / 48);
  // Two more voxels on each side keep every neighbour of an echo inside the grid.
  const float border = fringe_ + 2 * voxel_size_;
  corner_ = Eigen::Vector3d(-body_.rear, -body_.half_width, 0).cast<float>().array() - border;
  size_ = ((extent.array() + 2 * border) / voxel_size_).ceil().cast<int>();
  voxels_.resize(size_.prod());
}

bool OwnEchoes::Claims(const Eigen::Vector3f& point) {
  const double outside = body_.DistanceTo({point.x(), point.y()});
  if (outside < kMaskMarginMetres) return true;
  const Eigen::Vector3i at = ((point - corner_) / voxel_size_).cast<int>();
  // The ground also seems to move with the vehicle, so nothing near it is learnt.
  if (outside > fringe_ || point.z() < fringe_ || at.z() >= size_.z() - 1) return false;
  hit_.push_back((at.z() * size_.y() + at.y()) * size_.x() + at.x());
  return voxels_[hit_.back()].share > 0.5F;
}

void OwnEchoes::Learn(bool moving) {
  if (!moving) return hit_.clear();
  std::ranges::sort(hit_);
  hit_.erase(std::unique(hit_.begin(), hit_.end()), hit_.end());
  for (const int index : hit_) {
    for (int k = 0; k < 27; ++k) {
      voxels_[index + ((k / 9 - 1) * size_.y() + k / 3 % 3 - 1) * size_.x() + k % 3 - 1].hit = true;
    }
  }
  hit_.clear();
  sweeps_ = std::min(sweeps_ + 1, kSweepsRemembered);
  for (Voxel& voxel : voxels_)
    voxel = {voxel.share + ((voxel.hit ? 1.0F : 0.0F) - voxel.share) / sweeps_};
}

}  // namespace screeway
