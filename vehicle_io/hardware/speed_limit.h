#pragma once

#include <optional>

#include "vehicle_io/actuation/actuator.h"
#include "vehicle_io/lidar/lidar_layout.h"

namespace screeway {

class Config;

// The fastest that a vehicle can go and still stop on level ground that it has seen.
struct SpeedLimit {
  double sight_m = 0;     // The ground seen ahead of the nose, less the margin.
  double reaction_s = 0;  // From the oldest scan that still counts to the brakes.
  double top_speed_m_s = 0;
  double configured_m_s = 0;  // The faster of the cruising and the manual speed.
  // The cruising speed, or less if the lidar would then find small hazards too late; and the
  // smallest hazards that the lidar finds in time at that speed.
  double driving_m_s = 0;
  double smallest_rock_m = 0;
  double narrowest_trench_m = 0;
  double blind_radius_m = 0;
  // The stopping distance from the configured speed if this computer died. Absent if nothing would
  // then brake.
  std::optional<double> roll_m;
};

// `actuator` may be null.
SpeedLimit FindSpeedLimit(const Config& config, const LidarOptics& optics,
                          const Actuator* actuator);

// Throws InputError if the configured speed is above the top speed.
void RefuseTooFast(const SpeedLimit& limit);

}  // namespace screeway
