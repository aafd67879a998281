// The bytes of a CostRaster, which are also those of the cost map's layers.
#pragma once

#include <cstdint>

#include "common/geometry.h"
#include "proto/map.pb.h"

namespace screeway {

inline constexpr std::uint8_t kUnknownCost = 0;
inline constexpr std::uint8_t kBlockedCost = 255;
// Costs go in eighths, so that a cost which has barely changed starts no repair of the search.
inline constexpr double kCostSteps = 8;
// Walls are looked for this many times across a fine cell; a thinner one could be missed.
inline constexpr int kWallSamples = 8;

// A factor is a multiple of the cost of open ground. A finite one is clamped to between 1 and 32.6.
inline std::uint8_t CostByte(double factor) {
  if (factor == kInfinity) return kBlockedCost;
  return static_cast<std::uint8_t>(
      std::clamp((factor - 1) * kCostSteps + 1.5, 1.0, kBlockedCost - 1.0));
}

// Unknown ground counts as open.
inline double FactorOf(std::uint8_t cost) {
  return cost == kBlockedCost ? kInfinity : 1 + std::max(cost - 1, 0) / kCostSteps;
}

inline bool IsWhole(const CostRaster& raster) {
  return raster.width() > 0 && raster.costs().size() % raster.width() == 0;
}

}  // namespace screeway
