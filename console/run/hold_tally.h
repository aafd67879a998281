#pragma once

#include <map>

#include "common/event_loop.h"
#include "proto/operator.pb.h"
#include "proto/planning.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Adds up for how long each cause has kept the vehicle from its goal, to explain a time-out.
class HoldTally {
 public:
  explicit HoldTally(EventLoop& loop);

  // Says what held the vehicle longest, and what the vehicle is doing now.
  std::string Explain() const;

 private:
  struct Hold {
    std::string reason;
    double seconds = 0;
  };

  // Why the vehicle is held now; empty while it drives normally.
  std::string PresentHold() const;

  Pose pose_;
  Mission mission_;
  ControllerState controller_;
  std::map<std::string, Hold> holds_;  // By their reasons, without the figures.
};

}  // namespace screeway
