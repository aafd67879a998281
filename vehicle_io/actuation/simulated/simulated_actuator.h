// The far end of an Actuator's wire: an ArduPilot Rover, or a drive-by-wire kit behind an slcan
// adapter.
#pragma once

#include <optional>

#include "vehicle_io/actuation/actuator.h"

namespace screeway {

class SimulatedActuator {
 public:
  virtual ~SimulatedActuator() = default;

  // Call every 20 ms. Obeys and answers what has arrived, reports the body's true motion (a kit) or
  // `fix` (an autopilot), and returns what the body is asked to do. The autopilot's clock counts
  // from the first step; it has no position estimate while `fix` has no position.
  virtual Movement Step(double now_s, const Movement& body, const Fix& fix) = 0;

  // A driver takes over with the given movement, or with nullopt lets go. The kit then stays
  // disabled, and the autopilot in MANUAL, until the next handshake.
  virtual void Override(std::optional<Movement> driver) = 0;

  // Sets one of an autopilot's parameters, whose defaults suit the vehicle. A kit has none.
  virtual void SetParameter(const std::string& /*name*/, double /*value*/) {}
};

// Plays the device that `config` describes, on `link`. `folder` is as in ActuatorOptions.
std::unique_ptr<SimulatedActuator> SimulateActuator(const ActuationConfig& config,
                                                    const VehicleConfig& vehicle,
                                                    std::unique_ptr<Link> link,
                                                    const std::filesystem::path& folder = {});

}  // namespace screeway
