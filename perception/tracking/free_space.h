#pragma once

#include <deque>
#include <vector>

#include "perception/scan/sweep.h"

namespace screeway {

// How far one sweep's rays went in each direction. It is kept after the sweep, to ask whether a
// place was empty then.
class FreeSpace {
 public:
  void Copy(const Sweep& sweep);

  double time_s() const { return time_s_; }
  // Whether rays went past that point of the world, to both sides and `clearance` under it, and
  // none ended within `clearance` of it. So neither a shadow, nor the gap between two beams, nor
  // the flank of a rock, nor a crest counts as empty.
  bool IsEmptyAt(const Eigen::Vector3d& point, float clearance) const;

 private:
  const float* RowsOf(int sector) const;

  double time_s_ = 0;
  Eigen::Vector3d origin_;
  float sectors_per_radian_ = 0;
  int lowest_row_ = 0;
  int rows_ = 0;
  std::vector<Eigen::Vector3f> sector_origins_;
  std::vector<float> distances_;  // By sector and row, in plan; 0 where there was no ray.
};

// The free space of the present sweep, and of a few others spread over the last seconds.
class FreeSpaceHistory {
 public:
  void Add(const Sweep& sweep);
  void Clear() { spaces_.clear(); }

  // A sweep must have been added.
  const FreeSpace& present() const { return spaces_.back(); }
  // The free space at that time or shortly before; null if none was kept.
  const FreeSpace* At(double time_s) const;

 private:
  std::deque<FreeSpace> spaces_;
};

}  // namespace screeway
