#pragma once

#include <deque>
#include <string>

#include "common/vehicle/vehicle_model.h"
#include "proto/config.pb.h"
#include "proto/sensors.pb.h"
#include "proto/world.pb.h"
#include "vehicle_io/sim/faults.h"
#include "vehicle_io/sim/terrain.h"
#include "vehicle_io/sim/traffic.h"

namespace screeway {

// The simulated vehicle: its actuators, its motion over the terrain, and what harms it. The world's
// movers keep step with it. The body keeps references to the world and the ground.
class Body {
 public:
  Body(const Config& config, const World& world, const HeightField& ground);

  // The body brakes when no command comes for 0.2 s.
  void Command(double time_s, SpeedAndArc order);
  // One short step. A harmed body moves no more.
  void AdvanceTo(double time_s, const Faults& faults);

  const Pose& pose() const { return pose_; }
  const Traffic& traffic() const { return traffic_; }
  // What has harmed the vehicle; empty while it is unharmed.
  const std::string& harm() const { return harm_; }

 private:
  struct Order {
    double effective_s = 0;
    SpeedAndArc motion;
  };

  void Drive(double seconds, const Faults& faults);
  void SettleOnGround();
  std::string FindHarm() const;
  bool Touches(const World::Solid& solid) const;

  VehicleConfig vehicle_;  // With the simulator's true braking, lag and steering rate.
  VehicleModel model_;
  SimulatorConfig limits_;
  Footprint footprint_;
  const World& world_;
  const HeightField& ground_;
  Traffic traffic_;
  std::deque<Order> waiting_;
  Order order_;
  Pose pose_;
  SpeedAndArc motion_;
  double tilt_ = 0;
  double unevenness_ = 0;
  std::string harm_;
};

}  // namespace screeway
