#include "common/simulated_loop.h"

#include <limits>

namespace screeway {

void SimulatedLoop::PublishBytes(const TopicInfo& topic, std::string bytes) {
  queue_.emplace_back(topic.name, std::move(bytes));
}

void SimulatedLoop::RunUntil(const std::function<bool()>& done) {
  while (!done() && Step(std::numeric_limits<double>::max())) {
  }
}

void SimulatedLoop::RunFor(double seconds) {
  const double end_s = Now() + seconds;
  while (Step(end_s + 1e-7)) {
  }
  SetTime(end_s);
}

bool SimulatedLoop::Step(double latest_s) {
  if (!queue_.empty()) {
    const auto [topic, bytes] = std::move(queue_.front());
    queue_.pop_front();
    Deliver(topic, bytes);
    return true;
  }
  if (NextTimerTime() > latest_s) return false;
  SetTime(NextTimerTime());
  return FireDueTimer();
}

}  // namespace screeway
