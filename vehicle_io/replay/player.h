#pragma once

#include <chrono>

#include "common/bus/zmq_loop.h"
#include "proto/viewing.pb.h"
#include "vehicle_io/replay/replay_back_end.h"

namespace screeway {

// Pauses, paces and seeks a replay on the bus. It works by the wall clock, since it holds the
// other.
class Player {
 public:
  using Opener = std::function<std::unique_ptr<Source>()>;

  Player(ZmqLoop& loop, ReplayBackEnd& back_end, Opener open, double speed);

  // Call it between the loop's callbacks. The first call starts the clock.
  void Tend();

 private:
  using WallClock = std::chrono::steady_clock;

  void Take(const PlaybackRequest& request);
  std::unique_ptr<Source> Reopen() const;
  void Seek();
  void MeasureLength();

  ZmqLoop& loop_;
  ReplayBackEnd& back_end_;
  Opener open_;
  Playback state_;
  double clock_speed_ = 0;
  std::optional<double> seek_s_;
  double runs_until_s_ = 0;        // Even in a pause.
  std::unique_ptr<Source> scout_;  // Reads ahead, for the length.
  WallClock::time_point next_report_;
};

}  // namespace screeway
