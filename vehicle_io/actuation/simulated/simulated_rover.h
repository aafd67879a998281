#pragma once

#include "vehicle_io/actuation/simulated/simulated_actuator.h"

namespace screeway {

class MavlinkConfig;

// The simulated autopilot steers and stops as Rover's source code does, but has no integrators, and
// a perfect speed loop. Once stopped, the vehicle rolls freely down the slope given by the fix's
// pitch.
std::unique_ptr<SimulatedActuator> SimulateRover(const MavlinkConfig& config,
                                                 const VehicleConfig& vehicle,
                                                 std::unique_ptr<Link> link);

}  // namespace screeway
