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
  double end_s_ = kInfinity;  // When the replay ends; known once the source has ended.
  double done_s_ = 0;         // The daemons have handled all up to this time.
  std::uint64_t step_ = 0;
  // The SteadyTime at which `step_` was asked for, while it is awaited.
  std::optional<double> asked_s_;
  bool is_answered_ = true;
  // A second reader of the source, which runs ahead to find its length.
  std::unique_ptr<Source> scout_;
  double scouted_s_ = 0;
  bool is_scouted_ = false;
};

}  // namespace screeway
