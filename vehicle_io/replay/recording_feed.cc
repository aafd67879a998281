#include "vehicle_io/replay/recording_feed.h"

#include "common/input_error.h"
#include "common/io/recording.h"
#include "proto/bridge.pb.h"

namespace screeway {
namespace {

// A longer step is a seek, and the messages that it skips are not published.
constexpr double kLongestPlayedStepSeconds = 5;
// These topics describe the processes on the live bus, so recorded messages on them would mislead.
constexpr std::array<TopicInfo, 6> kNotPlayed{topics::kHealth,          topics::kPresence,
                                              topics::kJournal,         topics::kPlayback,
                                              topics::kPlaybackRequest, topics::kEnding};

}  // namespace

RecordingFeed::RecordingFeed(ZmqLoop& loop, const std::filesystem::path& file)
    : loop_(loop), reader_(file), index_(reader_.IndexChunks()) {
  if (!ReadRecordingHead(file) || index_.chunks.empty())
    throw InputError(file.string() + ": it holds no recorded messages of Screeway's");
  loop.LeadClockByHand(0);
  // A recorder that starts in the middle of a run logs at 0 until it hears the clock.
  for (JumpTo(0); next_ && next_->log_time == 0;) next_ = reader_.NextMessage();
  if (next_ && LogSeconds(next_->log_time) > 1) start_s_ = LogSeconds(next_->log_time);
}

double RecordingFeed::PlayTo(double position_s) {
  if (position_s < played_s_ || position_s > played_s_ + kLongestPlayedStepSeconds)
    JumpTo(position_s);
  for (; next_ && LogSeconds(next_->log_time) <= position_s; next_ = reader_.NextMessage())
    Publish(*next_);
  return played_s_ = position_s;
}

void RecordingFeed::JumpTo(double position_s) {
  // The moment before is published too, so that a listener hears of the new place in a pause.
  constexpr double kLeadSeconds = 0.1;
  const double from_s = std::max(position_s - kLeadSeconds, 0.0);
  const auto after = index_.chunks.lower_bound(static_cast<std::uint64_t>(from_s * 1e9));
  reader_.SeekTo((after == index_.chunks.begin() ? after : std::prev(after))->second);
  do {
    next_ = reader_.NextMessage();
  } while (next_ && LogSeconds(next_->log_time) < from_s);
}

void RecordingFeed::Publish(const mcap::Message& message) {
  const std::string_view name = reader_.channels().at(message.channel_id).topic;
  const auto* topic = std::ranges::find(topics::kAll, name, &TopicInfo::name);
  if (topic == topics::kAll.end() || std::ranges::count(kNotPlayed, name, &TopicInfo::name) > 0)
    return;
  std::string bytes(message.data);
  if (name == topics::kVehicle.name) {
    // Protobuf merges concatenated messages, so appending `mark` sets the field.
    VehicleState mark;
    mark.set_replayed(true);
    bytes += mark.SerializeAsString();
  }
  loop_.PublishBytes(*topic, std::move(bytes));
}

void RecordingFeed::Describe(bool /*is_watched*/, Playback& playback) {
  playback.set_as_recorded(true);
  playback.set_start_s(start_s_);
  playback.set_length_s(LogSeconds(index_.end_time));
  playback.set_length_known(true);
}

}  // namespace screeway
