#include "vehicle_io/replay/player.h"

#include "common/input_error.h"
#include "common/io/log.h"

namespace screeway {
namespace {

constexpr std::chrono::milliseconds kReportPeriod{100};
constexpr std::chrono::milliseconds kSeekingTurn{100};
constexpr std::chrono::milliseconds kMeasuringTurn{2};
// A seek plays on for so long, so that the daemons show the new place.
constexpr double kGlimpseSeconds = 1.8;

}  // namespace

Player::Player(ZmqLoop& loop, ReplayBackEnd& back_end, Opener open, double speed)
    : loop_(loop), back_end_(back_end), open_(std::move(open)) {
  state_.set_speed(speed);
  loop.Subscribe(topics::kPlaybackRequest,
                 [this](const PlaybackRequest& request) { Take(request); });
}

void Player::Tend() {
  if (seek_s_) Seek();
  if (scout_) MeasureLength();
  const bool held = seek_s_ || (state_.paused() && loop_.Now() >= runs_until_s_);
  if (const double speed = held ? 0 : state_.speed(); speed != clock_speed_) {
    loop_.LeadClock(clock_speed_ = speed);
  }
  if (WallClock::now() < next_report_) return;
  next_report_ = WallClock::now() + kReportPeriod;
  state_.set_position_s(back_end_.position_s());
  state_.set_length_s(std::max(state_.length_s(), state_.position_s()));
  state_.set_seeking(seek_s_ || loop_.Now() < runs_until_s_);
  loop_.Publish(topics::kPlayback, state_);
}

void Player::Take(const PlaybackRequest& request) {
  if (request.has_paused()) state_.set_paused(request.paused());
  if (request.has_speed()) state_.set_speed(request.speed());
  if (!scout_ && !state_.length_known()) scout_ = Reopen();
  if (!request.has_seek_s()) return;
  if (request.seek_s() < back_end_.position_s()) {
    std::unique_ptr<Source> source = Reopen();
    if (!source) return;
    back_end_.Rewind(std::move(source));
  }
  seek_s_ = request.seek_s();
  loop_.LeadClock(clock_speed_ = 0);
}

// Null if the file has gone since.
std::unique_ptr<Source> Player::Reopen() const {
  try {
    return open_();
  } catch (const InputError& error) {
    LogWarning(error.what());
    return nullptr;
  }
}

void Player::Seek() {
  for (const auto end = WallClock::now() + kSeekingTurn; WallClock::now() < end;) {
    if (back_end_.PassOver(*seek_s_, loop_.Now())) continue;
    seek_s_.reset();
    runs_until_s_ = loop_.Now() + kGlimpseSeconds;
    return;
  }
}

void Player::MeasureLength() {
  try {
    const auto end = WallClock::now() + kMeasuringTurn;
    while (const std::optional<Cue> cue = scout_->Next()) {
      state_.set_length_s(std::max(state_.length_s(), cue->time_s));
      if (WallClock::now() > end) return;
    }
  } catch (const InputError&) {
    // The replay will end there too, and say why.
  }
  scout_.reset();
  state_.set_length_known(true);
}

}  // namespace screeway
