#pragma once

#include "proto/actuation.pb.h"
#include "vehicle_io/actuation/guarded_actuator.h"
#include "vehicle_io/actuation/mavlink/channel.h"
#include "vehicle_io/actuation/mavlink/parameters.h"
#include "vehicle_io/actuation/mavlink/telemetry.h"

namespace screeway {

// ArduPilot Rover, driven in GUIDED by speed and yaw rate.
class Rover : public GuardedActuator {
 public:
  Rover(const MavlinkConfig& config, const VehicleConfig& vehicle, std::unique_ptr<Link> link,
        bool listen_only);

  ActuatorTraits Traits() const override;
  std::vector<MessageRate> Rates(double now_s) const override { return telemetry_.Rates(now_s); }
  std::vector<SettingCheck> CheckSettings(const Config& config) const override {
    return parameters_.Check(config);
  }

 private:
  // A command of the handshake. It is repeated until it is answered.
  struct Order {
    mavlink::CommandLong command;
    std::string purpose;
    Pacer retries = {};
    bool accepted = false;
    bool confirmed = false;  // A heartbeat has come since the command was accepted.
    std::optional<double> refused_s = {};
    std::string explanation = {};
  };

  ActuatorReport Listen(double now_s) override;
  void BeginHandshake(double now_s) override;
  std::string ContinueHandshake(double now_s, const std::string& hindrance) override;
  void Send(double now_s, bool urgent) override;

  bool IsFromAutopilot(const mavlink::Packet& packet);
  void HearHeartbeat(double now_s, const mavlink::Heartbeat& heartbeat);
  void HearAnswer(double now_s, const mavlink::Message& message);
  std::string FindSilence(double now_s) const;
  void WatchForRoll(double now_s, double speed_m_s);
  void SendCommand(double now_s, mavlink::CommandLong command);
  void SendTarget(double now_s);

  MavlinkConfig config_;
  mavlink::Channel channel_;
  mavlink::Telemetry telemetry_;
  mavlink::Parameters parameters_;
  std::optional<std::uint8_t> component_;  // The autopilot's component id, once it has been heard.
  std::string stranger_;                   // Describes any other autopilot that has been heard.
  mavlink::Heartbeat heartbeat_;
  std::optional<Order> order_;
  double driving_s_ = 0;           // The last time at which Stopping() was false.
  std::optional<double> stood_s_;  // When the vehicle last stood, since it was told to stop.
  double counter_m_s_ = 0;         // Sent in place of a speed of 0, once the vehicle has rolled.
  bool hold_wanted_ = false;
  bool hold_sent_ = false;
  Pacer heartbeats_;
  Pacer requests_;
  Pacer targets_;
  Pacer holds_;
};

}  // namespace screeway
