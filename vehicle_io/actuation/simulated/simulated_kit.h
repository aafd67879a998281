#pragma once

#include "vehicle_io/actuation/simulated/simulated_actuator.h"

namespace screeway {

class CanConfig;

// The simulated kit enables on a rising edge. It is disabled with a fault by a counter out of
// order, a gear change while moving, or commands that cease, and brakes while disabled. With
// pedals, the slope comes from the pitch of the fix.
std::unique_ptr<SimulatedActuator> SimulateKit(const CanConfig& config,
                                               const VehicleConfig& vehicle,
                                               std::unique_ptr<Link> link,
                                               const std::filesystem::path& folder);

}  // namespace screeway
