#pragma once

#include <optional>

#include "common/geometry.h"
#include "proto/map.pb.h"

namespace screeway {

// The frame that takes x and y counted from the origin `theirs` to x and y counted from `ours`. It
// is exact at `vehicle`, and off by 5 mm a kilometre for origins 20 km apart. Nothing if the
// origins are more than 100 km apart.
std::optional<Frame> FrameOf(const GeoPoint& theirs, const GeoPoint& ours, Vec2 vehicle);

// Moves the places of a map's mission, plan and trail.
void MoveMissionInto(const Frame& frame, SavedMap& map);

// A raster placed in the vehicle's x and y. Keeps a pointer to the raster, for which IsWhole must
// be true.
class PlacedRaster {
 public:
  PlacedRaster(const CostRaster& raster, const Frame& map);

  CostRaster::Kind kind() const { return raster_->kind(); }
  double pixel_size() const { return raster_->pixel_size_m(); }
  // kUnknownCost beyond the raster's edges.
  std::uint8_t CostAt(Vec2 point) const;
  Vec2 Centre() const;
  // From the centre to a corner.
  double Radius() const;

 private:
  const CostRaster* raster_;
  Frame corner_;
  Vec2 size_;  // In pixels.
};

}  // namespace screeway
