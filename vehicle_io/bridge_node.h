#pragma once

#include "common/event_loop.h"
#include "proto/driving.pb.h"
#include "vehicle_io/sensor_watch.h"

namespace screeway {

class Localizer;

// Publishes the vehicle's sensors, and passes set-points to it for as long as they are fresh. Once
// set-points have ceased, it takes a new arming to move the vehicle.
class BridgeNode : public Node {
 public:
  // Where no localizer runs, the bridge makes the pose itself, by the same filter but without
  // scans.
  enum class Sends { kPose, kOdometry };

  BridgeNode(EventLoop& loop, const Config& config, std::unique_ptr<BackEnd> back_end,
             Sends sends = Sends::kPose);
  ~BridgeNode() override;

  // Runs at each tick of the clock. Call it between ticks too, so that a finished scan need not
  // wait.
  void PublishReadings();
  void Finish() override;

 private:
  void Take(const SetPoint& set_point);
  void PublishMotion(const Pose& reading);
  VehicleState State() const;
  void PublishState();
  void Actuate();

  EventLoop& loop_;
  std::unique_ptr<BackEnd> back_end_;
  bool replayed_;
  double max_lapse_s_;
  SensorWatch watch_;
  std::unique_ptr<Localizer> localizer_;  // Null unless the bridge makes the pose.
  SetPoint set_point_;
  // The arming during which set-points ceased, which may no longer move the vehicle; 0 if none.
  std::uint64_t lapsed_arming_ = 0;
  bool troubled_ = false;  // The last published state had a device in trouble.
};

}  // namespace screeway
