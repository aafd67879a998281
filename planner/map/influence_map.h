#pragma once

#include <deque>
#include <optional>

#include "planner/map/global_map.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Raises the cost of setbacks, the places where the vehicle had to stop or back out (Klencke,
// section 3.5). A place counts only once the vehicle has left it, so that it does not spoil the
// manoeuvre that is under way, and is forgiven when the vehicle drives through it.
class InfluenceMap {
 public:
  // Keeps a reference to the map.
  InfluenceMap(const Config& config, GlobalMap& map);

  // `driving` is whether the vehicle is free to drive the planned route by itself.
  void Follow(const Pose& pose, bool driving);

  void Add(Vec2 setback);
  // The oldest setback comes first.
  std::vector<Vec2> Setbacks() const;

 private:
  void Redraw(Vec2 around);

  GlobalMap& map_;
  double cost_;
  double nose_m_;
  double radius_m_;
  std::deque<Vec2> setbacks_;
  std::vector<Vec2> recent_;  // Setbacks that the vehicle has not yet left.
  std::optional<double> last_forward_s_;
};

}  // namespace screeway
