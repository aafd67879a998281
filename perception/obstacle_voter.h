#pragma once

#include <vector>

#include "common/arcs.h"
#include "perception/terrain/terrain_map.h"
#include "proto/driving.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// SMARTY's arc evaluation (Stentz and Hebert, section 2.3.4), for the whole body on the path that
// it would really take while the steering turns to each arc. An arc's speed limit lets the vehicle
// stop on ground that it has seen, even if these votes are the last.
class ObstacleVoter {
 public:
  explicit ObstacleVoter(const Config& config);

  // Without a name or an expiry.
  Votes Vote(const TerrainMap& map, const Pose& pose) const;

 private:
  class Blockers;
  struct Trace {
    double free = 0;       // How far the vehicle gets.
    double clearance = 0;  // The least room beyond the margin, within the arc's length.
    double clutter_speed = 0;
  };

  void VoteOneWay(const TerrainMap& map, const Pose& pose, double gear, ArcVotes& votes) const;
  Trace Follow(double arc, const Pose& pose, double gear, double length, const Blockers& hazards,
               const Blockers& unseen) const;
  double SlopeSpeed(const Pose& pose) const;

  Config config_;
  Footprint body_;
  std::vector<double> curvatures_;
  Braking planned_stop_;
  Braking hardest_stop_;
};

}  // namespace screeway
