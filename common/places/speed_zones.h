#pragma once

#include "common/arcs.h"
#include "common/places/fence_lines.h"

namespace screeway {

// The speed limits of a Fence. Each holds while any part of the body is in its zone.
class SpeedZones {
 public:
  SpeedZones() = default;
  SpeedZones(const VehicleConfig& vehicle, const Fence& fence);

  bool empty() const { return zones_.empty(); }
  // The speed limit at that pose; infinite outside every zone.
  double LimitAt(const Pose2& pose) const { return LimitNear(pose, 0); }
  // The speed from which that deceleration meets each zone's limit, whichever way the vehicle goes.
  double LimitNear(const Pose2& pose, double deceleration) const;

 private:
  struct Zone {
    FenceLines lines;
    double speed;
  };

  Footprint body_;
  std::vector<Zone> zones_;
};

}  // namespace screeway
