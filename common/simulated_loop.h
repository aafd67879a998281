#pragma once

#include <deque>

#include "common/event_loop.h"

namespace screeway {

// One queue for any number of nodes. Time leaps to the next timer when the queue is empty, so a
// run is as fast as the nodes are, and the same every time.
class SimulatedLoop : public EventLoop {
 public:
  void PublishBytes(const TopicInfo& topic, std::string bytes) override;
  // Also returns when no message is queued and no timer is set.
  void RunUntil(const std::function<bool()>& done) override;
  // Runs all that is due in the next `seconds`.
  void RunFor(double seconds);

 private:
  bool Step(double latest_s);

  std::deque<std::pair<std::string_view, std::string>> queue_;
};

}  // namespace screeway
