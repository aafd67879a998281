#include "common/places/speed_zones.h"

#include "proto/places.pb.h"

namespace screeway {

SpeedZones::SpeedZones(const VehicleConfig& vehicle, const Fence& fence) : body_(BodyOf(vehicle)) {
  for (const SpeedZone& zone : fence.speed_zones()) {
    Fence outline;
    *outline.add_keep_out() = zone.area();
    zones_.push_back({FenceLines(outline), zone.speed_m_s()});
  }
}

double SpeedZones::LimitNear(const Pose2& pose, double deceleration) const {
  double limit = kInfinity;
  const Frame frame(pose);
  for (const auto& [lines, speed] : zones_) {
    double distance = lines.WhyForbidden(pose.position) != nullptr ? 0 : kInfinity;
    for (const Segment& edge :
         lines.EdgesNear(pose.position, deceleration > 0 ? kInfinity : body_.Reach())) {
      distance = std::min(distance, edge.DistanceTo(body_, frame));
    }
    if (distance == 0 || deceleration > 0)
      limit = std::min(limit, std::sqrt(speed * speed + 2 * deceleration * distance));
  }
  return limit;
}

}  // namespace screeway
