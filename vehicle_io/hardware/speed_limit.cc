#include "vehicle_io/hardware/speed_limit.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/vehicle/sensor_model.h"
#include "common/vehicle/vehicle_model.h"
#include "proto/config.pb.h"

namespace screeway {

SpeedLimit FindSpeedLimit(const Config& config, const LidarOptics& optics,
                          const Actuator* actuator) {
  const VehicleConfig& vehicle = config.vehicle();
  const ActuatorTraits traits = actuator != nullptr ? actuator->Traits() : ActuatorTraits();
  BeamPattern pattern{{}, 2 * kPi / std::max(optics.columns, 1), optics.rate_hz};
  for (const LidarOptics::Beam& beam : optics.beams)
    pattern.elevations_rad.push_back(beam.elevation_rad);
  const SensorModel sensor(config, pattern);
  SpeedLimit limit;
  limit.sight_m = sensor.SightAhead();
  limit.reaction_s = config.obstacle_voter().max_scan_age_s() + 1 / optics.rate_hz +
                     traits.command_period_s + vehicle.actuator_lag_s();
  limit.top_speed_m_s =
      std::min(vehicle.max_speed_m_s(),
               Braking{limit.reaction_s, vehicle.braking_m_s2()}.SpeedWithin(limit.sight_m));
  limit.configured_m_s =
      std::max(config.controller().cruise_speed_m_s(), config.controller().manual_speed_m_s());
  limit.blind_radius_m = sensor.blind_radius_m();
  limit.driving_m_s = std::min(config.controller().cruise_speed_m_s(), sensor.TopSpeed());
  limit.smallest_rock_m = sensor.SmallestRock(limit.driving_m_s);
  limit.narrowest_trench_m = sensor.NarrowestTrench(limit.driving_m_s);
  if (traits.brakes_when_abandoned) {
    limit.roll_m =
        VehicleModel(vehicle).Stop(1, traits.holds_command_s).DistanceFrom(limit.configured_m_s);
  }
  return limit;
}

void RefuseTooFast(const SpeedLimit& limit) {
  if (limit.configured_m_s <= limit.top_speed_m_s) return;
  throw InputError(
      fmt::format("the configured {} m/s is too fast: with {:.1f} m of ground seen ahead and "
                  "{:.2f} s to react, the top speed is {:.1f} m/s; "
                  "lower controller.cruise_speed_m_s and controller.manual_speed_m_s to that",
                  limit.configured_m_s, limit.sight_m, limit.reaction_s,
                  std::floor(10 * limit.top_speed_m_s) / 10));
}

}  // namespace screeway
