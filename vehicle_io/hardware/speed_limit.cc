#include "vehicle_io/hardware/speed_limit.h"

#include <fmt/core.h>

#include <set>

#include "common/arcs.h"
#include "common/input_error.h"
#include "common/vehicle/pose_history.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

// From the rangefinder to the last of the rings that lie close enough for the ground between them
// to count as seen.
double SeenGround(const Config& config, const LidarOptics& optics) {
  const RangefinderConfig& sensor = config.rangefinder();
  const Eigen::Matrix3d attitude = MountOf(sensor).linear();
  const double ahead = std::atan2(attitude(0, 1), attitude(0, 0));  // As the sensor's azimuth.
  std::set<double> rings;
  for (const LidarOptics::Beam& beam : optics.beams) {
    const Vec2 outward = std::cos(beam.elevation_rad) * Direction(ahead);
    const Eigen::Vector3d ray =
        attitude * Eigen::Vector3d(outward.x, outward.y, std::sin(beam.elevation_rad));
    if (ray.z() < 0) rings.insert(sensor.z_m() * ray.x() / -ray.z());
  }
  const double reach = std::min(config.perception().ground_range_m(), sensor.max_range_m());
  double seen = 0;
  for (const double ring : rings) {
    if (ring > reach || (seen > 0 && ring - seen > config.perception().max_beam_gap_m())) break;
    seen = ring;
  }
  return seen;
}

}  // namespace

SpeedLimit FindSpeedLimit(const Config& config, const LidarOptics& optics,
                          const Actuator* actuator) {
  const VehicleConfig& vehicle = config.vehicle();
  const ActuatorTraits traits = actuator != nullptr ? actuator->Traits() : ActuatorTraits();
  SpeedLimit limit;
  limit.sight_m = std::max(0.0, config.rangefinder().x_m() + SeenGround(config, optics) -
                                    vehicle.front_m() - config.obstacle_voter().margin_m());
  limit.reaction_s = config.obstacle_voter().max_scan_age_s() + 1 / optics.rate_hz +
                     traits.command_period_s + vehicle.actuator_lag_s();
  limit.top_speed_m_s =
      std::min(vehicle.max_speed_m_s(),
               Braking{limit.reaction_s, vehicle.braking_m_s2()}.SpeedWithin(limit.sight_m));
  limit.configured_m_s =
      std::max(config.controller().cruise_speed_m_s(), config.controller().manual_speed_m_s());
  if (traits.brakes_when_abandoned) {
    limit.roll_m =
        Braking{traits.holds_command_s + vehicle.actuator_lag_s(), vehicle.braking_m_s2()}
            .DistanceFrom(limit.configured_m_s);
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
