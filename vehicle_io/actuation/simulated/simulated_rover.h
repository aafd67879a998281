#pragma once

#include "vehicle_io/actuation/simulated/simulated_actuator.h"

namespace screeway {

class MavlinkConfig;

// It steers and stops as Rover's source does, but has no integrators, and a perfect speed loop.
// Once it has stopped it rolls freely, by the pitch of the fix.
std::unique_ptr<SimulatedActuator> SimulateRover(const MavlinkConfig& config,
                                                 const VehicleConfig& vehicle,
                                                 std::unique_ptr<Link> link);

}  // namespace screeway
