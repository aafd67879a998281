#pragma once

#include <Eigen/Core>

#include "common/grid/cell.h"

namespace screeway {

// Bands of height: one under the step height, four up to the tallest plant, and three up to the
// roof.
inline constexpr int kBands = 8;
inline constexpr int kFirstBandAbovePlants = 5;
inline constexpr int kBandsAbovePlants = kBands - kFirstBandAbovePlants;
using Bands = Eigen::Array<float, kBands, 1>;

// A band remembers this many rays, so what has gone is forgotten after some times as many.
inline constexpr float kRaysRemembered = 24;
// Less than this is left of an echo that has been forgotten.
inline constexpr float kFaintestEcho = 0.2F;

// What stands on one cell: in each band, the rays that ended there and all the rays that came.
struct OccupancyColumn {
  Cell cell;
  bool solid = false;
  bool wide = false;        // It stopped most rays, so no sweep can have missed it by chance.
  bool overgrown = false;   // It is solid only in that its plants are too tall.
  bool hit_lately = false;  // It had an echo when it was last examined.
  int resting_sweeps = 0;
  std::uint32_t last_hit_view = 0;
  float ground_z = NAN;  // The ground's height in the world.
  float lift = NAN;      // The bands count from this far above ground_z, for that height's error.
  float top = 0;         // The height of the highest echo above the ground.
  float log_odds = 0;    // That a solid stands here.
  // From 0 for no plants to 1 for the tallest with no ground seen.
  float hindrance = 0;
  // In this sweep: where the bands begin and end, from the sweep's origin.
  float floor = NAN;
  float ceiling = NAN;
  Bands hits = Bands::Zero();
  Bands rays = Bands::Zero();
  Bands opacity = Bands::Zero();
  // The hits well above the step height in each of the cell's 4 by 4 parts, seen on the move.
  Eigen::Array<float, 16, 1> part_hits = Eigen::Array<float, 16, 1>::Zero();
  Bands new_hits = Bands::Zero();
  Bands new_passes = Bands::Zero();
};

}  // namespace screeway
