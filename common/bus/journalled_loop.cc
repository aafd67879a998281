#include "common/bus/journalled_loop.h"

#include <xxhash.h>

namespace screeway {
namespace {

constexpr double kFlushSeconds = 0.2;
// Bounds the journal while the clock stands still. This many steps are far below the topic's size
// limit.
constexpr int kMostHeldSteps = 500;

}  // namespace

Digest DigestOf(std::string_view topic, std::string_view bytes) {
  Digest digest;
  digest.set_topic(std::string(topic));
  digest.set_hash(XXH3_64bits(bytes.data(), bytes.size()));
  return digest;
}

JournalledLoop::JournalledLoop(EventLoop& outer, const std::string& node) : outer_(outer) {
  journal_.set_node(node);
  BeginStep();
  outer.Every(kFlushSeconds, [this] { Flush(); });
}

void JournalledLoop::Every(double period_s, std::function<void()> tick, double phase_s) {
  journal_.mutable_steps()->rbegin()->add_periods_s(period_s);
  outer_.Every(
      period_s,
      [this, timer = timers_set_++, tick = std::move(tick)] {
        BeginStep().set_timer(timer);
        tick();
      },
      phase_s);
}

void JournalledLoop::PublishBytes(const TopicInfo& topic, std::string bytes) {
  if (!journal_.steps().empty()) {
    *journal_.mutable_steps()->rbegin()->add_outputs() = DigestOf(topic.name, bytes);
  }
  outer_.PublishBytes(topic, std::move(bytes));
}

void JournalledLoop::Flush() {
  if (journal_.steps().empty()) return;
  outer_.Publish(topics::kJournal, journal_);
  journal_.set_first_step(journal_.first_step() + journal_.steps_size());
  journal_.clear_steps();
}

void JournalledLoop::OnFirstSubscriber(const TopicInfo& topic) {
  outer_.SubscribeBytes(topic, [this, name = topic.name](std::string_view bytes) {
    *BeginStep().mutable_input() = DigestOf(name, bytes);
    Deliver(name, bytes);
  });
}

Step& JournalledLoop::BeginStep() {
  if (journal_.steps_size() == kMostHeldSteps) Flush();
  SetTime(outer_.Now());
  Step& step = *journal_.add_steps();
  step.set_time_s(Now());
  return step;
}

}  // namespace screeway
