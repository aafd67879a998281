#include "vehicle_io/replay/daemon_feed.h"

#include "common/bus/steady_time.h"
#include "common/input_error.h"
#include "proto/daemons.pb.h"

namespace screeway {
namespace {

// Without an answer for this long, as when no daemon runs, the replay goes on without waiting.
constexpr double kStepPatienceSeconds = 2;
constexpr double kScoutingTurnSeconds = 0.002;

}  // namespace

DaemonFeed::DaemonFeed(ZmqLoop& loop, const ReplayBackEnd& back_end, Opener open, double linger_s)
    : loop_(loop), back_end_(back_end), open_(std::move(open)), linger_s_(linger_s) {
  loop.LeadClockByHand(0);
  loop.Subscribe(topics::kAllDone, [this](const Sync& answer) {
    is_answered_ = true;
    if (answer.token() == step_) asked_s_.reset();
  });
}

double DaemonFeed::PlayTo(double position_s) {
  if (asked_s_ && SteadyTime() > *asked_s_ + kStepPatienceSeconds) is_answered_ = false;
  if (asked_s_ && is_answered_) return done_s_;
  done_s_ = loop_.Now();
  if (done_s_ >= position_s) return done_s_;
  loop_.AdvanceClockTo(done_s_ + 1 / topics::kClock.rate_hz);
  if (back_end_.State().source_ended()) end_s_ = std::min(end_s_, loop_.Now() + linger_s_);
  Sync question;
  question.set_token(++step_);
  loop_.Publish(topics::kSettle, question);
  asked_s_ = SteadyTime();
  return done_s_;
}

void DaemonFeed::Describe(bool is_watched, Playback& playback) {
  if (is_watched && !is_scouted_) Scout();
  // The scout's length is only approximate, so the true end replaces it once that is known.
  const bool is_fed = end_s_ < kInfinity;
  playback.set_length_s(is_fed ? end_s_ : std::max(scouted_s_, loop_.Now()) + linger_s_);
  playback.set_length_known(is_fed || is_scouted_);
}

void DaemonFeed::Scout() {
  try {
    if (!scout_) scout_ = open_();
    const double end_s = SteadyTime() + kScoutingTurnSeconds;
    while (const std::optional<Cue> cue = scout_->Next()) {
      scouted_s_ = std::max(scouted_s_, cue->time_s);
      if (SteadyTime() > end_s) return;
    }
  } catch (const InputError&) {
    // The replay will end there too, and say why.
  }
  scout_.reset();
  is_scouted_ = true;
}

}  // namespace screeway
