#include "common/bus/step_keeper.h"

#include <algorithm>

#include "proto/daemons.pb.h"

namespace screeway {
namespace {

// A daemon that is silent for this long has gone, and is no longer waited for.
constexpr std::chrono::seconds kMemberPatience{10};
// A daemon that has just restarted may have missed the roll call, so it is repeated.
constexpr std::chrono::milliseconds kRecallPeriod{100};
// A program that publishes without pause must not hold the clock for ever.
constexpr int kMostRounds = 100;

std::string SyncOf(std::uint64_t token) {
  Sync sync;
  sync.set_token(token);
  return sync.SerializeAsString();
}

}  // namespace

void StepKeeper::Note(Time now, std::string_view topic, std::string_view bytes) {
  const auto parses_as = [&](auto& message) {
    return bytes.size() <= topics::kSmall &&
           message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
  };
  if (topic == topics::kHealth.name) {
    if (Health health; parses_as(health) && health.keeps_step())
      members_[health.daemon()].heard = now;
  } else if (topic == topics::kRollAnswer.name) {
    if (Sync sync; parses_as(sync) && members_.contains(sync.daemon()))
      members_[sync.daemon()] = {now, sync.token()};
  } else if (topic == topics::kSettle.name) {
    // A bridge repeats `settle` while it waits.
    if (Sync sync; parses_as(sync) && step_ != sync.token()) {
      step_ = sync.token();
      rounds_left_ = kMostRounds;
      round_is_due_ = true;
    }
  } else {
    round_is_quiet_ = false;
  }
}

void StepKeeper::Tend(Time now) {
  std::erase_if(members_,
                [&](const auto& member) { return now - member.second.heard > kMemberPatience; });
  if (!step_ || members_.empty()) return;
  const bool all_answered = std::ranges::all_of(
      members_, [this](const auto& member) { return member.second.answered_round == round_; });
  if (all_answered && !round_is_due_ && (round_is_quiet_ || rounds_left_ == 0)) {
    send_(topics::kAllDone, SyncOf(*step_));
    step_.reset();
  } else if (all_answered || round_is_due_) {
    ++round_;
    --rounds_left_;
    round_is_quiet_ = true;
    round_is_due_ = false;
    CallRoll(now);
  } else if (now - called_ > kRecallPeriod) {
    CallRoll(now);
  }
}

void StepKeeper::CallRoll(Time now) {
  called_ = now;
  send_(topics::kRollCall, SyncOf(round_));
}

}  // namespace screeway
