#pragma once

#include "common/tracks.h"
#include "common/vehicle/vehicle_model.h"
#include "proto/driving.pb.h"
#include "proto/planning.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Lowers the obstacle voter's votes and speed limits for people, animals and vehicles.
//
// A track may be anywhere between where it is and where it will have got to, a little after the
// body could have stopped there. The vehicle stops short of all that, so it never races to pass in
// front. It brakes for what moves, and steers only round what stands.
class TrackVoter {
 public:
  explicit TrackVoter(const Config& config);

  // The arcs say nothing of a bend that is yet to come, so the planned path is checked too.
  void SetPath(const Manoeuvre& manoeuvre) { manoeuvre_ = manoeuvre; }
  // Sets the track that the vehicle follows; 0 for none.
  void SetLeader(const Follow& follow) { follow_ = follow; }

  // Also sets `yields_to` and `holds`.
  void Restrict(const Pose& pose, double grip_m_s2, Tracks& tracks, Votes& votes) const;

 private:
  Config config_;
  PeopleRules rules_;
  std::vector<double> curvatures_;
  Manoeuvre manoeuvre_;
  Follow follow_;
};

}  // namespace screeway
