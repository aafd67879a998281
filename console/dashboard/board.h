#pragma once

#include <atomic>
#include <mutex>

#include "common/event_loop.h"
#include "common/grid/cell.h"
#include "console/dashboard/review.h"
#include "proto/cells.pb.h"

namespace screeway {

// What the page shows: the latest of what is said on the bus, or in a replay the moment at its
// position. Any thread may ask, and with a live vehicle none makes the loop wait for longer than a
// copy takes.
class Board {
 public:
  struct Options {
    std::string memory_file = {};  // See Chronicle::Remember.
    bool is_replay = false;        // It also finds that out by itself, but then misses the start.
    std::string recording = {};    // Of a replay that runs no daemons.
  };

  // Throws InputError.
  Board(EventLoop& loop, const Config& config, const Options& options);

  // Between the loop's callbacks. False while a recording is still being read. Until somebody has
  // asked, the board spares itself the heavy topics.
  bool Tend();

  // By the clock on the bus.
  double Now() const;
  bool IsReplay() const { return review_ != nullptr; }
  // By SteadyTime.
  double asked_s() const { return asked_s_; }

  // With the track as in Chronicle::AddTo, if `known` is given.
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
