#pragma once

#include <optional>

#include "common/event_loop.h"
#include "perception/cell_batcher.h"
#include "perception/obstacle_voter.h"
#include "perception/scan/scan_queue.h"
#include "perception/scan/sector_watch.h"
#include "perception/terrain/belly_check.h"
#include "proto/operator.pb.h"

namespace screeway {

// SMARTY: scans and poses in; the 'obstacles' votes and cell batches out.
class PerceptionNode : public Node {
 public:
  PerceptionNode(EventLoop& loop, const Config& config);

 private:
  void AddScan(const Scan& scan, const PoseHistory& motion);
  void Remember(const CellPatch& patch);
  bool MayTrustRing() const;
  void SendBatch();
  void Vote();

  EventLoop& loop_;
  Config config_;
  ScanQueue scans_;
  Sweep sweep_;
  SectorWatch sectors_;
  TerrainClassifier classifier_;
  NearHeights heights_;
  BellyCheck belly_check_;
  TerrainMap map_;
  ObstacleVoter voter_;
  CellBatcher batcher_;
  ControllerState controller_;
  Pose pose_;
  std::vector<Verdict> verdicts_;  // Of the last sweep.
  CellBox remembered_middle_;      // Where the planner's last patch is of use.
  std::optional<double> scan_time_s_;
  double vote_time_s_ = 0;
  int sweeps_ = 0;
};

}  // namespace screeway
