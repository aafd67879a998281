#pragma once

#include <set>

#include "vehicle_io/actuation/actuator.h"
#include "vehicle_io/back_end.h"
#include "vehicle_io/hardware/lidar_device.h"
#include "vehicle_io/hardware/pose_devices.h"

namespace screeway {

// A real vehicle. Its actuators engage once for each arming. Trouble with any device, or a driver
// who takes over, ends that arming; the devices are then tried until they return, but only a new
// arming moves the vehicle again. Without actuators it only maps. Of several lidars, only the loss
// of all is such trouble: perception allows no speed on arcs that lead where only a lost lidar
// looks.
class Hardware : public BackEnd {
 public:
  enum class Use { kDrive, kListen };

  // Throws InputError for a bad configuration, but not for an absent device.
  // A simulator's clock, if one is followed, reads `from_s` at first.
  Hardware(const Config& config, Use use, double from_s = 0);
  Hardware(const Hardware&) = delete;
  Hardware& operator=(const Hardware&) = delete;
  // Waits for the vehicle to stand, and gives up control.
  ~Hardware() override;

  // `now_s` must keep pace with SteadyTime, or, under a simulator's clock, with now_s().
  Readings Read(double now_s) override;
  void Actuate(double now_s, SpeedAndArc order) override;
  void NoteArming(std::uint64_t arming) override;
  VehicleState State() const override { return state_; }

  // Call every few milliseconds between Reads, so that reports are stamped as they come.
  void Listen();
  // Sends a stop without waiting, for a process that is about to die.
  void StopAtOnce();
  // The clock's epoch and the origin, as far as they are known, for a restarted bridge.
  BridgeMemory Memory() const;

  bool HasSweeps() const { return std::ranges::any_of(lidars_, &Lidar::HasSweeps); }
  // The main lidar is first.
  const std::vector<std::unique_ptr<Lidar>>& lidars() const { return lidars_; }
  const PoseDevices& pose_devices() const { return pose_devices_; }
  double now_s() const { return now_s_; }
  // Null unless the configuration uses ROS 2.
  const RosRobot* ros() const { return ros_.get(); }
  // Null if no actuator is configured.
  const Actuator* actuator() const { return actuator_.get(); }
  const ActuatorReport& actuator_report() const { return report_; }

 private:
  std::string LidarTrouble();
  bool FollowsSimulator() const { return ros_ && ros_->config().use_sim_time(); }
  void NoteTrouble(const std::string& pose_trouble);
  void EndArming(const std::string& why);

  std::unique_ptr<RosRobot> ros_;
  std::vector<std::unique_ptr<Lidar>> lidars_;
  std::set<std::string> working_lidars_;
  std::unique_ptr<Actuator> actuator_;
  PoseDevices pose_devices_;
  std::optional<double> epoch_s_;  // The SteadyTime at which the bridge's clock read 0.
  double now_s_;                   // By the bridge's clock, and between its ticks too.
  ActuatorReport report_;
  VehicleState state_;
  std::optional<std::uint64_t> arming_;
  bool obeys_ = false;
};

}  // namespace screeway
