#pragma once

#include <deque>

#include "proto/actuation.pb.h"
#include "tests/support/test_support.h"
#include "vehicle_io/actuation/simulated/simulated_actuator.h"

namespace screeway {

// The actuation key of a file in config/can, over that of its base. "mavlink" is a plain Rover.
ActuationConfig Wiring(const std::string& name, const std::vector<std::string>& settings = {});

// Two links in memory, which can be tapped and broken.
struct Cable {
  struct Strand {
    std::string waiting;
    std::string log;  // All that was sent.
    // Given what is sent, returns what arrives.
    std::function<std::string(const std::string&)> meddle;
    void Cut() {
      meddle = [](const std::string&) { return ""; };
    }
  };

  std::unique_ptr<Link> ComputerEnd();
  std::unique_ptr<Link> DeviceEnd();

  Strand out;  // From the computer.
  Strand in;
  bool unplugged = false;
  int openings = 1;
};

// An actuator, its simulated far end, and the body of a shipped configuration.
class Rig {
 public:
  explicit Rig(ActuationConfig wiring, bool listen_only = false,
               const std::string& body_of = "hmmwv");

  void RestartDevice();
  // Runs for `seconds`, and repeats `wanted`, if given, as the bridge does.
  void Pass(double seconds, std::optional<Movement> wanted = {});
  // Runs until the handshake has ended, and returns whether the actuator is engaged.
  bool Engage();
  // Engages, and runs until the body has reached `wanted`.
  void SetOff(const Movement& wanted);

  const VehicleConfig vehicle;
  const ActuationConfig config;
  Cable cable;
  std::unique_ptr<Actuator> actuator;
  std::unique_ptr<SimulatedActuator> device;
  bool computer_alive = true;
  double now_s = 100;
  Movement body;
  double distance_m = 0;
  Fix fix;
  ActuatorReport report;
  std::vector<Fix> fixes;

 private:
  void MoveBody(const Movement& demand);

  std::deque<Movement> late_{5};
};

}  // namespace screeway
