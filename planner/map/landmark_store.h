#pragma once

#include <optional>
#include <vector>

#include "common/geometry.h"
#include "proto/map.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// The obstacles of the map that the planner started from, by which the localizer finds the vehicle.
// They stay as they were saved: a map that followed the sensor would drift along with the pose.
class LandmarkStore {
 public:
  explicit LandmarkStore(const std::optional<SavedMap>& saved);

  // Whether the landmarks' place depends on where on the earth the vehicle's x and y lie.
  bool NeedsOrigin() const { return origin_ && !places_.empty(); }
  // Without an origin, the vehicle's x and y are taken to be the map's.
  Landmarks Near(Vec2 vehicle, double radius_m, const std::optional<GeoPoint>& origin) const;

 private:
  double cell_size_m_ = 1;
  std::optional<GeoPoint> origin_;
  std::vector<Vec2> places_;
};

}  // namespace screeway
