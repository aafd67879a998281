#pragma once

#include "common/geometry.h"
#include "proto/config.pb.h"
#include "vehicle_io/actuation/actuator.h"

namespace screeway {

// Who has control, and what may be asked of the vehicle. These rules are the same on every wire.
class GuardedActuator : public Actuator {
 public:
  ActuatorReport Poll(double now_s) final;
  void Engage(double now_s) final;
  void Drive(double now_s, Movement movement) final;
  void Stop(double now_s) final;
  void Release(double now_s) final;

 protected:
  GuardedActuator(VehicleConfig vehicle, double engage_timeout_s, bool listen_only);

  // Reads the device, and gives all of the report but who has control. Trouble ends driving.
  virtual ActuatorReport Listen(double now_s) = 0;
  virtual void BeginHandshake(double now_s) = 0;
  // Takes the handshake on, and returns what it still waits for; empty when it is complete.
  // `hindrance` is why it must not take hold yet, if there is a reason.
  virtual std::string ContinueHandshake(double now_s, const std::string& hindrance) = 0;
  // Sends what is due, or if `urgent` the command in any case.
  virtual void Send(double now_s, bool urgent) = 0;

  // Between these two the device may obey us, so it must be brought to rest before it is left.
  void TakeHold() { holding_ = true; }
  void LetGo() { holding_ = false; }
  // Lets go at once.
  void HandOver(const std::string& reason);
  // Brakes, if it has hold.
  void Fail(const std::string& reason);

  // For ActuatorReport::assumed_curvature_per_m, where the steering itself is not measured. Call it
  // at each Listen.
  double AssumeCurvature(double now_s, const Odometry& odometry);
  // Whether a Drive is still in force, even one to stand.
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
