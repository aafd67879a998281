#include "vehicle_io/actuation/simulated/simulated_actuator.h"

#include "proto/actuation.pb.h"
#include "vehicle_io/actuation/simulated/simulated_kit.h"
#include "vehicle_io/actuation/simulated/simulated_rover.h"

namespace screeway {

std::unique_ptr<SimulatedActuator> SimulateActuator(const ActuationConfig& config,
                                                    const VehicleConfig& vehicle,
                                                    std::unique_ptr<Link> link,
                                                    const std::filesystem::path& folder) {
  RequireMavlinkOrCan(config);
  if (config.has_mavlink()) return SimulateRover(config.mavlink(), vehicle, std::move(link));
  return SimulateKit(config.can(), vehicle, std::move(link), folder);
}

}  // namespace screeway
