#pragma once

#include "common/event_loop.h"
#include "proto/daemons.pb.h"

namespace screeway {

Digest DigestOf(std::string_view topic, std::string_view bytes);

// One node's view of another loop. It passes everything through, and publishes the order of the
// node's inputs and ticks, with a digest of each message that they caused.
class JournalledLoop : public EventLoop {
 public:
  JournalledLoop(EventLoop& outer, const std::string& node);

  void Every(double period_s, std::function<void()> tick, double phase_s) override;
  void PublishBytes(const TopicInfo& topic, std::string bytes) override;
  void RunUntil(const std::function<bool()>& done) override { outer_.RunUntil(done); }

  // Publishes the steps that are still held. Call it between callbacks.
  void Flush();

 private:
  void OnFirstSubscriber(const TopicInfo& topic) override;
  Step& BeginStep();

  EventLoop& outer_;
  Journal journal_;
  std::uint32_t timers_set_ = 0;
};

}  // namespace screeway
