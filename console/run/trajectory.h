#pragma once

#include <functional>

#include "common/event_loop.h"
#include "proto/sensors.pb.h"

namespace screeway {

enum class Vehicle { kSimulated, kReplayed, kReal };

// The vehicle's motion at 10 Hz: the true one in a simulation, and otherwise the measured one.
inline void SubscribeToTrajectory(EventLoop& loop, Vehicle vehicle,
                                  const std::function<void(const Pose&)>& handler) {
  if (vehicle == Vehicle::kSimulated) {
    return loop.Subscribe(topics::kSimTruth,
                          [handler](const SimTruth& truth) { handler(truth.pose()); });
  }
  loop.Subscribe(topics::kPose, [handler, last_s = std::make_shared<double>(-1)](const Pose& pose) {
    if (std::abs(pose.time_s() - *last_s) < 0.9 / topics::kSimTruth.rate_hz) return;
    *last_s = pose.time_s();
    handler(pose);
  });
}

}  // namespace screeway
