#include "arbiter/arbiter_node.h"

namespace screeway {
namespace {

// The arbiter decides one clock tick after the scans end, when the votes on them have just come.
constexpr double kPhaseSeconds = 1 / topics::kClock.rate_hz;
constexpr double kLongestVoteLifeSeconds = 60;

}  // namespace

ArbiterNode::ArbiterNode(EventLoop& loop, const Config& config) : arbiter_(config) {
  loop.Subscribe(topics::kVotes, [this, &loop](const Votes& votes) {
    if (loop.Now() > 0 && votes.expiry_s() > loop.Now() + kLongestVoteLifeSeconds) {
      return loop.Drop(topics::kVotes, "its expiry is too far ahead");
    }
    const std::string fault = arbiter_.Accept(votes);
    if (!fault.empty()) loop.Drop(topics::kVotes, fault);
  });
  loop.Every(
      config.arbiter().period_s(),
      [this, &loop] { loop.Publish(topics::kCommand, arbiter_.Decide(loop.Now())); },
      kPhaseSeconds);
}

}  // namespace screeway
