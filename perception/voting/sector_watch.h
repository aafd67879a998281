#pragma once

#include <array>
#include <span>

#include "perception/scan/sweep.h"
#include "proto/driving.pb.h"

namespace screeway {

// Knows when one lidar last measured in each direction round the vehicle. A map of ground that was
// free is no evidence that it still is, so the vehicle does not drive towards a sector gone dark.
class SectorWatch {
 public:
  explicit SectorWatch(const Config& config);

  void Add(double time_s, const Sweep& sweep, const Pose2& vehicle);
  // Whether the lidar measures anything at all, as of the newest scan of any lidar, at `time_s`.
  bool Works(double time_s) const;

  // Sets the speed limit to 0 on each arc that leads to a place which is dark to every lidar that
  // covers it. A turn on the spot leads everywhere, so it is barred only by lidars that are lost.
  static void Restrict(std::span<const SectorWatch* const> lidars, double time_s, Votes& votes);

 private:
  static constexpr int kSectors = 24;
  static constexpr int kPointsOnAnArc = 8;
  static constexpr int kNotCovered = -1;

  static int SectorOf(Vec2 direction);
  bool IsDark(int sector, double time_s) const;

  double max_age_s_;
  int fewest_echoes_;
  // For forward and reverse, the sector of each point on each arc.
  std::array<std::vector<std::array<int, kPointsOnAnArc>>, 2> sectors_of_arcs_;
  std::array<double, kSectors> measured_s_;
};

}  // namespace screeway
