#pragma once

#include <map>
#include <optional>

#include "common/bus/request_desk.h"
#include "common/event_loop.h"
#include "perception/lidar_input.h"
#include "perception/terrain/cell_batcher.h"
#include "perception/tracking/tracker.h"
#include "perception/voting/grip_watch.h"
#include "perception/voting/obstacle_voter.h"
#include "perception/voting/ride_watch.h"
#include "perception/voting/track_voter.h"
#include "proto/operator.pb.h"

namespace screeway {

// SMARTY: scans and poses in; the 'obstacles' votes, cell batches and tracks out.
class PerceptionNode : public Node {
 public:
  PerceptionNode(EventLoop& loop, const Config& config);

 private:
  void AddScan(const Scan& scan, const PoseHistory& motion);
  Tracker::Peers PeersOf(const LidarInput& lidar) const;
  void Remember(const CellPatch& patch);
  void Hear(const ControllerState& state);
  void Vouch(Reply& reply);
  bool MayTrustRing() const;
  void SendBatch();
  void HoldUntilRecalled(Votes& votes);
  void Vote();

  EventLoop& loop_;
  Config config_;
  std::map<std::string, LidarInput> lidars_;  // By Scan.sensor, so the main one is first.
  GripWatch grip_;
  RideWatch ride_;
  TerrainMap map_;
  Tracker tracker_;
  Tracks tracks_;
  ObstacleVoter voter_;
  TrackVoter track_voter_;
  RequestDesk desk_;
  CellBatcher batcher_;
  ControllerState controller_;
  Pose pose_;
  std::optional<CellPatch> early_patch_;
  CellBox remembered_middle_;          // Where the planner's last patch is of use.
  std::optional<double> scan_time_s_;  // Of the newest scan of any lidar.
  std::optional<double> first_vote_s_;
  double vote_time_s_ = 0;
};

}  // namespace screeway
