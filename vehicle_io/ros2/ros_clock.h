#pragma once

#include "common/geometry.h"
#include "vehicle_io/clouds/ros_messages.h"
#include "vehicle_io/positioning/clock_map.h"

namespace screeway {

// Converts between the stamps of ROS 2 and the bridge's clock. The robot's computer need not be in
// time with this one: the stamps of its odometry show how far it is out.
class RosClock {
 public:
  // With `simulated`, the bridge's clock is that of /clock, and reads `from_s` at first.
  RosClock(bool simulated, double from_s) : simulated_(simulated), now_s_(from_s) {}

  // Moves a simulated clock on. While /clock is silent it runs as the computer's does, so that the
  // silence of every other topic is noticed too.
  void Follow(const std::vector<RosMessage>& ticks, double steady_s);
  // Learns the clocks' offset from a message that is stamped by the robot's own clock, and comes
  // with little delay.
  void Learn(const RosMessage& message);

  // When something was measured, `offset_s` after the message's stamp. A sensor that keeps a clock
  // of its own is timed by its arrivals, through `own`.
  double Measured(const RosMessage& message, double offset_s, ClockMap& own) const;
  // The robot's time, for a message to it.
  double StampAt(double now_s) const;

  double simulated_s() const { return now_s_; }
  // Why the simulated clock cannot be trusted now; empty if it can.
  std::string Trouble() const;

 private:
  bool simulated_;
  double now_s_;
  std::optional<double> offset_s_;  // From a stamp to the bridge's clock.
  ClockMap robot_;
  double last_tick_s_ = 0;
  double steady_s_ = kInfinity;
  double heard_steady_s_ = -kInfinity;
  double reset_s_ = -kInfinity;
};

}  // namespace screeway
