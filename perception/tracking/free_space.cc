#include "perception/tracking/free_space.h"

namespace screeway {
namespace {

// A ray that ends this near to a point may have met the same surface.
constexpr float kSameSurfaceMetres = 0.35F;
// This many rows are about 3.5 degrees, which reaches the next beam of a sparse lidar.
constexpr int kFarthestRows = 8;
constexpr double kFreeSpacePeriodSeconds = 0.45;
constexpr std::size_t kFreeSpaces = 7;

// How far the first ray from that row on went; 0 if there is none near. Any surface loses an echo
// now and then, so a silence stands only if the next ray does not contradict it.
float NextRay(std::span<const float> rows, int first, int step) {
  float ray = 0;
  for (int k = 0; k <= kFarthestRows; ++k) {
    const int row = first + step * k;
    if (row < 0 || row >= std::ssize(rows) || rows[row] == 0) continue;
    if (ray == INFINITY || rows[row] != INFINITY) return rows[row];
    ray = INFINITY;
  }
  return ray;
}

}  // namespace

void FreeSpace::Copy(const Sweep& sweep) {
  time_s_ = sweep.time_s();
  origin_ = sweep.origin();
  sectors_per_radian_ = sweep.sectors_per_radian();
  lowest_row_ = sweep.lowest_row();
  rows_ = std::max(sweep.highest_row() - lowest_row_ + 1, 0);
  sector_origins_.clear();
  distances_.resize(sweep.sectors().size() * rows_);
  float* distance = distances_.data();
  for (int sector = 0; sector < std::ssize(sweep.sectors()); ++sector) {
    sector_origins_.push_back(sweep.SectorOf(sector).origin);
    for (const Sweep::Bundle& rays : sweep.RowsOf(sector).subspan(lowest_row_, rows_)) {
      *distance++ = rays.echoes + rays.silences > 0 ? rays.nearest : 0;
    }
  }
}

const float* FreeSpace::RowsOf(int sector) const {
  const int sectors = static_cast<int>(sector_origins_.size());
  return distances_.data() + std::ptrdiff_t{rows_} * ((sector + sectors) % sectors);
}

bool FreeSpace::IsEmptyAt(const Eigen::Vector3d& point, float clearance) const {
  const int sectors = static_cast<int>(sector_origins_.size());
  if (sectors == 0) return false;
  const auto sector_of = [this](const Eigen::Vector3f& way) {
    return static_cast<int>((std::atan2(way.y(), way.x()) + kPi) * sectors_per_radian_);
  };
  Eigen::Vector3f way = (point - origin_).cast<float>();
  way -= sector_origins_[sector_of(way) % sectors];
  const float distance = way.head<2>().norm();
  const int middle_row = Sweep::RowOf(way.z(), distance) - lowest_row_;
  const int under_row = Sweep::RowOf(way.z() - clearance, distance) - lowest_row_;
  for (int sector = sector_of(way) - 1, last = sector + 2; sector <= last; ++sector) {
    const std::span<const float> rows(RowsOf(sector), rows_);
    // A ray that passes near the point's own height may only have grazed the top of a rock or a
    // hump.
    if (std::min(NextRay(rows, middle_row, -1), NextRay(rows, under_row, -1)) <
            distance + kSameSurfaceMetres ||
        std::abs(NextRay(rows, middle_row + 1, 1) - distance) < kSameSurfaceMetres) {
      return false;
    }
  }
  const int aside =
      static_cast<int>(clearance / std::max(distance, clearance) * sectors_per_radian_);
  const int lowest = std::max(under_row, 0);
  const int highest =
      std::min(Sweep::RowOf(way.z() + clearance, distance) - lowest_row_, rows_ - 1);
  for (int sector = sector_of(way) - aside, last = sector + 2 * aside; sector <= last; ++sector) {
    for (int row = lowest; row <= highest; ++row) {
      if (std::abs(RowsOf(sector)[row] - distance) < clearance) return false;
    }
  }
  return true;
}

// The new sweep overwrites the newest one, until that is far enough in time from the one before.
void FreeSpaceHistory::Add(const Sweep& sweep) {
  const std::size_t count = spaces_.size();
  if (count < 2 ||
      spaces_.back().time_s() >= spaces_[count - 2].time_s() + kFreeSpacePeriodSeconds - 0.1) {
    FreeSpace reused;
    if (count == kFreeSpaces) {
      reused = std::move(spaces_.front());
      spaces_.pop_front();
    }
    spaces_.push_back(std::move(reused));
  }
  spaces_.back().Copy(sweep);
}

const FreeSpace* FreeSpaceHistory::At(double time_s) const {
  const auto found = std::ranges::find_if(spaces_, [&](const FreeSpace& space) {
    return space.time_s() <= time_s && space.time_s() > time_s - kFreeSpacePeriodSeconds;
  });
  return found != spaces_.end() ? &*found : nullptr;
}

}  // namespace screeway
