#pragma once

#include <atomic>
#include <chrono>
#include <mutex>

#include "common/event_loop.h"
#include "common/grid/cell.h"
#include "proto/cells.pb.h"
#include "proto/config.pb.h"
#include "proto/dashboard.pb.h"

namespace screeway {

// Keeps the latest of what is said on the bus. Any thread may ask, and none makes the loop wait for
// longer than a copy takes.
class Board {
 public:
  Board(EventLoop& loop, const Config& config);

  // Between the loop's callbacks. Until somebody has asked, it spares itself most topics.
  void ListenOnceWatched();

  double Now() const;
  // With the track from that point on, or from its start if it is of another edition.
  DashboardState State(std::uint32_t edition, std::uint32_t first_point) const;
  RangePicture LatestScan() const;
  // Perception's cells around the vehicle, as Terrain values.
  Raster LocalMap() const;

 private:
  using WallClock = std::chrono::steady_clock;

  template <class Message, class Handler>
  void Hear(const Topic<Message>& topic, Handler handler);
  template <class Message>
  void Keep(const Topic<Message>& topic, Message* (DashboardState::*field)());
  void ExtendTrack(const Pose& pose);
  void AddCells(const CellBatch& batch);

  EventLoop& loop_;
  const double far_m_;
  const bool several_lidars_;
  const Lattice cells_;
  const int window_radius_;
  bool listening_ = false;
  mutable std::atomic<bool> asked_ = false;
  mutable std::mutex mutex_;
  DashboardState state_;
  DashboardState::Track track_;
  WallClock::time_point clock_heard_ = WallClock::now();
  std::map<std::string, Votes> votes_;
  std::map<std::string, std::pair<Health, WallClock::time_point>> daemons_;
  std::string scan_;  // Parsed only when it is asked for.
  CellPatch window_;
};

}  // namespace screeway
