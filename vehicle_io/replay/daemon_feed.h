#pragma once

#include "vehicle_io/replay/player.h"
#include "vehicle_io/replay/replay_back_end.h"

namespace screeway {

// Gives a source to the daemons, once and in order, by moving the bridge's clock on in lock-step.
class DaemonFeed : public Feed {
 public:
  using Opener = std::function<std::unique_ptr<Source>()>;

  // After the source's end, the clock runs on for `linger_s`, so that the last cells are sent.
  DaemonFeed(ZmqLoop& loop, const ReplayBackEnd& back_end, Opener open, double linger_s);

  double PlayTo(double position_s) override;
  void Describe(bool is_watched, Playback& playback) override;

 private:
  void Scout();

  ZmqLoop& loop_;
  const ReplayBackEnd& back_end_;
  Opener open_;
  double linger_s_;
  double end_s_ = kInfinity;  // Once the daemons have been given the source's end.
  double done_s_ = 0;         // The daemons have handled all up to this time.
  std::uint64_t step_ = 0;
  std::optional<double> asked_s_;  // By SteadyTime, while that step is awaited.
  bool is_answered_ = true;
  std::unique_ptr<Source> scout_;  // Reads ahead, for the length.
  double scouted_s_ = 0;
  bool is_scouted_ = false;
};

}  // namespace screeway
