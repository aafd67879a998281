#pragma once

#include "common/geometry.h"
#include "common/mcap/reader.h"
#include "vehicle_io/replay/player.h"

namespace screeway {

// Publishes a recording's messages as they were, for programs that listen to a replay.
class RecordingFeed : public Feed {
 public:
  // Throws InputError.
  RecordingFeed(ZmqLoop& loop, const std::filesystem::path& file);

  double PlayTo(double position_s) override;
  void Describe(bool is_watched, Playback& playback) override;

 private:
  void JumpTo(double position_s);
  void Publish(const mcap::Message& message);

  ZmqLoop& loop_;
  mcap::Reader reader_;
  mcap::Reader::Index index_;
  std::optional<mcap::Message> next_;
  double start_s_ = 0;
  double played_s_ = kInfinity;
};

}  // namespace screeway
