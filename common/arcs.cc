#include "common/arcs.h"

#include "proto/config.pb.h"
#include "proto/driving.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

std::vector<double> ArcCurvatures(const Config& config) {
  const int each_side = static_cast<int>(config.arcs().count()) / 2;
  std::vector<double> curvatures;
  for (int arc = -each_side; arc <= each_side; ++arc) {
    curvatures.push_back(config.vehicle().max_curvature_per_m() * arc / each_side);
  }
  return curvatures;
}

ArcVotes VetoAll(std::size_t arcs) {
  ArcVotes votes;
  votes.mutable_votes()->Resize(static_cast<int>(arcs), kVeto);
  votes.mutable_speed_limits_m_s()->Resize(static_cast<int>(arcs), 0);
  return votes;
}

Footprint BodyOf(const VehicleConfig& vehicle) {
  return {vehicle.front_m(), vehicle.rear_m(), vehicle.width_m() / 2};
}

double CommandDelay(const Config& config) {
  return config.vehicle().actuator_lag_s() + config.arbiter().period_s() / 2;
}

bool AtRest(const Pose& pose) {
  return std::abs(pose.speed_m_s()) < kRestSpeed &&
         std::abs(pose.turn_rate_rad_s()) < kRestTurnRate;
}

double TiltOf(const Pose& pose) {
  return std::acos(std::cos(pose.pitch_rad()) * std::cos(pose.roll_rad()));
}

}  // namespace screeway
