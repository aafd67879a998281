#pragma once

#include <array>

#include "perception/scan/sweep.h"
#include "proto/driving.pb.h"

namespace screeway {

// Knows when the lidar last measured in each direction round the vehicle. A map of ground that was
// free is no evidence that it still is, so the vehicle does not drive towards a sector gone dark.
class SectorWatch {
 public:
  explicit SectorWatch(const Config& config);

  void Add(double time_s, const Sweep& sweep, const Pose2& vehicle);
  // Sets the speed limit to 0 on each arc that leads into a dark sector, as of the scan at
  // `time_s`.
  void Restrict(double time_s, Votes& votes) const;

 private:
  static constexpr int kSectors = 24;

  static int SectorOf(Vec2 direction);

  double max_age_s_;
  int fewest_echoes_;
  // For forward and reverse, the sectors in the lidar's field of view that each arc leads through.
  std::array<std::vector<std::vector<int>>, 2> sectors_of_arcs_;
  std::array<double, kSectors> measured_s_;
};

}  // namespace screeway
