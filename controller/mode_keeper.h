#pragma once

#include <optional>

#include "common/bus/request_desk.h"
#include "common/event_loop.h"
#include "proto/bridge.pb.h"
#include "proto/config.pb.h"

namespace screeway {

// The mode and its reason. Only an operator's request arms the vehicle, and every fault disarms it.
class ModeKeeper {
 public:
  // What the controller knows of the vehicle. Each text is empty while all is well.
  struct Condition {
    std::optional<Point> position;  // Empty while no fresh poses come.
    std::string missing_evidence = "no poses are coming";
    std::string motion_fault;
  };

  // `on_change` is called after a message has changed the mode.
  ModeKeeper(EventLoop& loop, const Config& config, std::function<void()> on_change);

  // Must be called before each set-point.
  void Update(Condition condition);

  // The message to publish, without its time and motion_reason.
  ControllerState State() const;
  Mode mode() const { return state_.mode(); }
  // Why the vehicle stands while it is not armed. After a fault, what now hinders arming comes
  // first.
  std::string WhyHeld() const;
  std::uint64_t arming() const { return arming_; }
  const VehicleState& vehicle() const { return vehicle_; }

 private:
  void Answer(const Request& request, Reply& reply);
  std::string DeviceTrouble() const;
  // Why the vehicle cannot be armed for that mode; empty if it can.
  std::string Hindrance(Mode mode) const;
  // Returns false if `fault` is empty, the vehicle is not armed, or the drive is a replay.
  bool Disarm(const std::string& fault);
  void Enter(Mode mode, const std::string& reason, std::uint64_t arming);

  EventLoop& loop_;
  RequestDesk desk_;
  double max_lapse_s_;
  ControllerState state_;
  VehicleState vehicle_;
  Condition condition_;
  // The last Health.life of each daemon. It changes when the daemon restarts.
  std::map<std::string, std::uint64_t> lives_;
  std::uint64_t arming_ = 0;
  double sound_at_s_ = 0;  // When the mode last had all the evidence that it needs.
};

}  // namespace screeway
