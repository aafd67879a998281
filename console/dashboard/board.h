#pragma once

#include <atomic>
#include <mutex>

#include "common/event_loop.h"
#include "common/grid/cell.h"
#include "console/dashboard/review.h"
#include "proto/cells.pb.h"

namespace screeway {

// What the page shows: the latest messages on the bus or, in a replay, those at the playback
// position. Any thread may read the board. With a live vehicle, a reader blocks the event loop only
// for as long as a copy takes.
class Board {
 public:
  struct Options {
    std::string memory_file = {};  // See Chronicle::Remember.
    bool is_replay = false;  // Without this, a replay is still detected, but its start is missed.
    std::string recording = {};  // The file of a replay that runs no daemons.
  };

  // Throws InputError.
  Board(EventLoop& loop, const Config& config, const Options& options);

  // Call between the loop's callbacks. Returns false while a recording is still being read.
  // Subscribes to the heavy topics only once a page has asked for data, or in a replay.
  bool Tend();

  // The time by the bus's clock.
  double Now() const;
  bool IsReplay() const { return review_ != nullptr; }
  // When a page last asked for data, by SteadyTime.
  double asked_s() const { return asked_s_; }

  // If `known` is given, includes the trajectory, as Chronicle::AddTo does.
  DashboardState State(const std::optional<DashboardState::Track>& known) const;
  RangePicture LatestScan() const;
  // Perception's cells around the vehicle, as Terrain values.
  Raster LocalMap() const;
  Events EventsFrom(std::uint32_t first) const;
  // Only in a replay; otherwise the planner has the map.
  MapView ReplayedMap(const MapViewRequest& request) const;

 private:
  void Hear(const TopicInfo& topic);
  void BeginReview();
  double Position() const;
  void AddCells(const CellBatch& batch);

  EventLoop& loop_;
  const Config config_;
  const Lattice cells_;
  const int window_radius_;
  const bool as_recorded_;
  bool is_read_ = true;
  bool listening_ = false;
  std::unique_ptr<Review> own_review_;
  std::atomic<Review*> review_ = nullptr;
  mutable std::atomic<double> asked_s_ = -kInfinity;
  mutable std::mutex mutex_;
  Moment moment_;
  Chronicle chronicle_;
  std::optional<Playback> playback_;
  double pulse_s_;  // When the clock, or a replay's player, was last heard, by SteadyTime.
  std::optional<Vec2> vehicle_;
  CellPatch window_;
};

}  // namespace screeway
