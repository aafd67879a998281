#pragma once

#include "common/bus/zmq_loop.h"
#include "proto/viewing.pb.h"

namespace screeway {

// What a Player puts on the bus.
class Feed {
 public:
  virtual ~Feed() = default;

  // Plays the next part of what is due by `position_s`, and returns the position reached.
  virtual double PlayTo(double position_s) = 0;
  // Sets the start, the length and what kind of replay it is. `is_watched` is true once somebody
  // wants the length.
  virtual void Describe(bool is_watched, Playback& playback) = 0;
};

// Keeps the position of a replay, and pauses, paces and seeks it. It works by the wall clock.
class Player {
 public:
  Player(ZmqLoop& loop, Feed& feed, double speed);

  // Call between the loop's callbacks, every few milliseconds.
  void Tend();

 private:
  void Take(const PlaybackRequest& request);

  ZmqLoop& loop_;
  Feed& feed_;
  Playback state_;
  double wanted_s_ = 0;  // The position that the feed is to reach.
  bool is_watched_ = false;
  double tended_s_;  // By SteadyTime, as is report_due_s_.
  double report_due_s_ = 0;
};

}  // namespace screeway
