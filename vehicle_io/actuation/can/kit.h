#pragma once

#include "vehicle_io/actuation/can/kit_mapping.h"
#include "vehicle_io/actuation/can/speed_loop.h"
#include "vehicle_io/actuation/guarded_actuator.h"

namespace screeway {

// A drive-by-wire kit on a CAN bus.
class Kit : public GuardedActuator {
 public:
  Kit(std::unique_ptr<const KitMapping> mapping, const VehicleConfig& vehicle,
      std::unique_ptr<CanBus> bus, bool listen_only);

  ActuatorTraits Traits() const override;
  std::vector<MessageRate> Rates(double now_s) const override { return inbox_.Rates(now_s); }

 private:
  ActuatorReport Listen(double now_s) override;
  void BeginHandshake(double now_s) override;
  std::string ContinueHandshake(double now_s, const std::string& hindrance) override;
  void Send(double now_s, bool urgent) override;

  Odometry Measure(double now_s);
  Odometry MeasureSkid(double now_s);
  bool SteeringRests(const std::vector<CanFlag>& flags, double now_s) const;
  std::string FindSilence() const;
  std::string FindComplaint() const;
  void WatchControl(double now_s, const std::string& trouble);
  bool Standing(double now_s) const;
  std::optional<Gear> WantedGear() const;
  void ChooseGear(double now_s);
  void SetSkid();
  void SetSteering(double now_s);
  void SetSpeed(double now_s);

  std::unique_ptr<const KitMapping> map_;
  std::unique_ptr<CanBus> bus_;
  Inbox inbox_;
  Outbox outbox_;
  SpeedLoop speed_loop_;
  Pacer pacer_;
  std::optional<double> speed_m_s_;
  double curvature_per_m_ = 0;
  double steered_per_m_ = 0;  // The curvature that was last sent.
  std::optional<Gear> gear_;  // The gear that the kit reports.
  bool reversing_ = false;    // The last gear that moves the vehicle was reverse.
  std::optional<Gear> chosen_gear_;
  std::optional<double> shifting_since_s_;
  double moving_s_ = kInfinity;  // When the vehicle last moved, or might have.
  double bus_up_s_ = 0;
  double handshake_s_ = 0;
};

}  // namespace screeway
