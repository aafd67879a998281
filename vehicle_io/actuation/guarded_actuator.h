#pragma once

#include "common/geometry.h"
#include "proto/config.pb.h"
#include "vehicle_io/actuation/actuator.h"

namespace screeway {

// The rules that all actuators share: who has control, and what may be asked of the vehicle.
class GuardedActuator : public Actuator {
 public:
  ActuatorReport Poll(double now_s) final;
  void Engage(double now_s) final;
  void Drive(double now_s, Movement movement) final;
  void Stop(double now_s) final;
  void Release(double now_s) final;

 protected:
  GuardedActuator(VehicleConfig vehicle, double engage_timeout_s, bool listen_only);

  // Reads the device, and fills all of the report but who has control. Any trouble in it ends
  // driving.
  virtual ActuatorReport Listen(double now_s) = 0;
  virtual void BeginHandshake(double now_s) = 0;
  // Advances the handshake, and returns what it still waits for; empty when it is complete. A
  // `hindrance` that is not empty says why control must not be taken yet.
  virtual std::string ContinueHandshake(double now_s, const std::string& hindrance) = 0;
  // Sends what is due, or if `urgent` the command in any case.
  virtual void Send(double now_s, bool urgent) = 0;

  // Between TakeHold and LetGo the device may obey the bridge, so the vehicle must be brought to
  // rest before LetGo.
  void TakeHold() { holding_ = true; }
  void LetGo() { holding_ = false; }
  // A person has taken over: gives up control at once, without braking.
  void HandOver(const std::string& reason);
  // Ends driving, and brakes if the device may still obey.
  void Fail(const std::string& reason);

  // Gives ActuatorReport::assumed_curvature_per_m where the steering itself is not measured. Call
  // at each Listen.
  double AssumeCurvature(double now_s, const Odometry& odometry);
  // Whether the last call of Drive is still in force, even if it asked for no motion.
  bool IsDriven(double now_s) const;

  const VehicleConfig& vehicle() const { return vehicle_; }
  bool skids() const { return vehicle_.steering() == VehicleConfig::STEERING_SKID; }
  Control control() const { return control_; }
  const Movement& demand() const { return demand_; }
  bool listen_only() const { return listen_only_; }
  bool release_asked() const { return release_asked_; }
  bool holding() const { return holding_; }
  bool Stopping() const { return holding_ && !Active(); }

 private:
  bool Active() const { return control_ == Control::kEngaging || control_ == Control::kEngaged; }
  void End(Control control, const std::string& reason);
  void Handshake(double now_s, const ActuatorReport& report);

  VehicleConfig vehicle_;
  double engage_timeout_s_;
  bool listen_only_;
  Control control_ = Control::kReleased;
  std::string reason_;
  bool holding_ = false;
  bool release_asked_ = false;
  Movement demand_;
  double demanded_s_ = -kInfinity;
  double assumed_curvature_per_m_ = 0;
  double assumed_s_ = kInfinity;
  double engaging_since_s_ = 0;
  std::string awaited_;
};

}  // namespace screeway
