#include "vehicle_io/replay/player.h"

#include "common/bus/steady_time.h"
#include "common/geometry.h"

namespace screeway {
namespace {

constexpr double kReportPeriodSeconds = 0.1;
// A feed that falls further behind, by the wall clock, slows the replay down.
constexpr double kLongestLagSeconds = 0.2;

}  // namespace

Player::Player(ZmqLoop& loop, Feed& feed, double speed)
    : loop_(loop), feed_(feed), tended_s_(kInfinity) {
  state_.set_speed(speed);
  loop.Subscribe(topics::kPlaybackRequest,
                 [this](const PlaybackRequest& request) { Take(request); });
}

void Player::Tend() {
  const double now_s = SteadyTime();
  const double passed_s =
      std::clamp(now_s - std::exchange(tended_s_, now_s), 0.0, kLongestLagSeconds);
  feed_.Describe(is_watched_, state_);
  if (!state_.paused() && !state_.seeking()) wanted_s_ += passed_s * state_.speed();
  if (state_.length_known()) wanted_s_ = std::min(wanted_s_, state_.length_s());
  wanted_s_ = std::max(wanted_s_, state_.start_s());
  state_.set_position_s(std::min(feed_.PlayTo(wanted_s_), wanted_s_));
  if (!state_.seeking()) {
    wanted_s_ = std::min(wanted_s_, state_.position_s() + kLongestLagSeconds * state_.speed());
  } else if (state_.position_s() == wanted_s_) {
    state_.set_seeking(false);
    report_due_s_ = now_s;
  }
  state_.set_ended(state_.length_known() && state_.position_s() >= state_.length_s());
  if (state_.ended()) state_.set_paused(true);
  if (now_s < report_due_s_) return;
  report_due_s_ = now_s + kReportPeriodSeconds;
  loop_.Publish(topics::kPlayback, state_);
}

void Player::Take(const PlaybackRequest& request) {
  is_watched_ = true;
  report_due_s_ = 0;
  const auto seek = [this](double position_s) {
    wanted_s_ = position_s;
    state_.set_seeking(true);
  };
  if (request.has_speed()) state_.set_speed(request.speed());
  if (request.has_paused()) state_.set_paused(request.paused());
  if (request.has_paused() && !request.paused() && state_.ended()) seek(0);
  if (request.has_paused() && request.paused() && !state_.seeking()) seek(state_.position_s());
  if (request.has_seek_s()) seek(request.seek_s());
  if (!request.has_step_s()) return;
  state_.set_paused(true);
  seek(wanted_s_ + request.step_s());
}

}  // namespace screeway
