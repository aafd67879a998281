#pragma once

#include "common/tracks.h"
#include "perception/scan/scan_queue.h"
#include "perception/voting/sector_watch.h"

namespace screeway {

// What perception keeps for each lidar.
class LidarInput {
 public:
  // `config` has the lidar as its `rangefinder`. `handler` gets its scans once their poses have
  // come.
  LidarInput(EventLoop& loop, const Config& config, ScanQueue::Handler handler);

  // False if the scan measured nothing, which must not pass for seeing nothing in the way.
  bool Load(const Scan& scan, const PoseHistory& motion, const Pose& pose);

  ScanQueue& queue() { return queue_; }
  const Sweep& sweep() const { return sweep_; }
  const SectorWatch& sectors() const { return sectors_; }
  const PeopleRules& people() const { return people_; }
  // Whether a beam meets an upright thing of that height, at that place in the vehicle's frame.
  bool Sees(Vec2 place, double height) const;
  // The highest speed at which this lidar finds small hazards in time, in the gear 1 or -1.
  double SightSpeed(double gear) const { return gear > 0 ? sight_speed_ : reverse_sight_speed_; }
  int sweeps() const { return sweeps_; }

 private:
  void FollowPattern(BeamPattern pattern);

  Config config_;
  ScanQueue queue_;
  Sweep sweep_;
  SectorWatch sectors_;
  PeopleRules people_;
  FieldOfView field_;
  BeamPattern pattern_;
  double sight_speed_ = 0;
  double reverse_sight_speed_ = 0;
  int sweeps_ = 0;
};

}  // namespace screeway
