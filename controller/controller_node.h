#pragma once

#include <optional>

#include "common/event_loop.h"
#include "common/places/speed_zones.h"
#include "controller/fence_guard.h"
#include "controller/manual_order.h"
#include "controller/mode_keeper.h"
#include "controller/motion_watch.h"
#include "controller/set_point_shaper.h"
#include "proto/planning.pb.h"

namespace screeway {

// Turns the arbiter's commands or the operator's into set-points, as far as the mode allows.
class ControllerNode : public Node {
 public:
  ControllerNode(EventLoop& loop, const Config& config);

 private:
  // The motion that the mode asks for, before the vehicle's limits and the fence are applied.
  struct Wish {
    double speed = 0;
    double curvature = 0;
    double expiry_s = 0;
    std::string reason;
    double spin = 0;
  };

  bool PoseIsFresh() const;
  // Which input is too old for autonomous driving; empty if the pose and the command are fresh.
  std::string MissingEvidence() const;
  Wish Decide() const;
  Wish DriveToGoal() const;
  void KeepToSpeedZones(Wish& wish) const;
  Wish Halt(std::string reason) const;
  SpeedAndArc KeepWithinFence(SpeedAndArc motion, const Pose& pose);
  void SendSetPoint();
  void SendState();

  EventLoop& loop_;
  Config config_;
  ModeKeeper modes_;
  MotionWatch watch_;
  SetPointShaper shaper_;
  FenceGuard guard_;
  SpeedZones zones_;
  std::string motion_reason_;
  std::optional<Pose> pose_;
  DriveCommand command_;
  ManualOrder manual_;
  Mission mission_;
  double curvature_ = 0;
};

}  // namespace screeway
