#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "common/topics.h"

namespace screeway {

// The bus's part in lock-step: it answers a bridge's `settle` with `all_done` once no daemon has
// work left. It calls the roll until a whole round passes in which nothing else was published.
// Messages keep their order, so each daemon has then handled all that was sent to it.
class StepKeeper {
 public:
  using Time = std::chrono::steady_clock::time_point;
  using Send = std::function<void(const TopicInfo&, const std::string& bytes)>;

  // The topics that the bus itself must subscribe to, for Note to hear them.
  static constexpr std::array<TopicInfo, 3> kHeard{topics::kSettle, topics::kRollAnswer,
                                                   topics::kHealth};

  explicit StepKeeper(Send send) : send_(std::move(send)) {}

  // Call it for every message that passes the bus.
  void Note(Time now, std::string_view topic, std::string_view bytes);
  // Call it after the messages that were noted have been passed on, and several times a second.
  void Tend(Time now);

 private:
  struct Member {
    Time heard;
    std::uint64_t answered_round = 0;
  };

  void CallRoll(Time now);

  Send send_;
  std::map<std::string, Member> members_;
  std::optional<std::uint64_t> step_;  // The token that the bridge waits for.
  std::uint64_t round_ = 0;
  int rounds_left_ = 0;
  bool round_is_quiet_ = false;
  bool round_is_due_ = false;
  Time called_;
};

}  // namespace screeway
