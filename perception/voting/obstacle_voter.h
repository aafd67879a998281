#pragma once

#include <vector>

#include "common/vehicle/vehicle_model.h"
#include "perception/terrain/terrain_map.h"
#include "proto/driving.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// The measured limits that hold on every arc.
struct Conditions {
  double grip_m_s2 = kInfinity;
  double ride_speed = kInfinity;   // Any faster, and the ground would shake the vehicle too hard.
  double sight_speed = kInfinity;  // Any faster, and a small hazard would be found too late.
  double reverse_sight_speed = sight_speed;
};

// SMARTY's arc evaluation (Stentz and Hebert, section 2.3.4), for the whole body on the path that
// it would really take while the steering turns to each arc. An arc's speed limit lets the vehicle
// stop on ground that it has seen, even if these votes are the last. So does the limit on a turn on
// the spot, for the ground that the body sweeps.
class ObstacleVoter {
 public:
  explicit ObstacleVoter(const Config& config);

  // The caller adds the voter's name and the expiry.
  Votes Vote(const TerrainMap& map, const Pose& pose, const Conditions& conditions = {}) const;

 private:
  Config config_;
  std::vector<double> curvatures_;
};

}  // namespace screeway
