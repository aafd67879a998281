#include "common/event_loop.h"

#include <google/protobuf/message.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "common/geometry.h"
#include "common/io/limits.h"
#include "common/io/log.h"

namespace screeway {
namespace {

std::int64_t Microseconds(double seconds) { return std::llround(seconds * 1e6); }

}  // namespace

void EventLoop::Every(double period_s, std::function<void()> tick, double phase_s) {
  Reschedule(timers_.emplace_back(
      Timer{Microseconds(period_s), Microseconds(phase_s), 0, std::move(tick)}));
}

void EventLoop::SubscribeBytes(const TopicInfo& topic,
                               std::function<void(std::string_view)> handler) {
  const auto [entry, is_first] = subscribers_.try_emplace(topic.name, Subscribers{topic, {}});
  entry->second.handlers.push_back(std::move(handler));
  if (is_first) OnFirstSubscriber(topic);
}

void EventLoop::Drop(const TopicInfo& topic, const std::string& why) {
  if (std::has_single_bit(++dropped_)) {
    LogWarning(fmt::format("dropped a message on '{}': {} ({} so far)", topic.name, why, dropped_));
  }
}

void EventLoop::Deliver(std::string_view topic, std::string_view bytes) {
  const auto found = subscribers_.find(topic);
  if (found == subscribers_.end()) return;
  if (bytes.size() > found->second.topic.max_bytes) {
    Drop(found->second.topic, fmt::format("{} bytes is too large", bytes.size()));
    return;
  }
  for (const auto& handler : found->second.handlers) handler(bytes);
}

void EventLoop::SetTime(double time_s) {
  const bool went_back = Microseconds(time_s) < now_us_;
  now_us_ = Microseconds(time_s);
  if (!went_back) return;
  for (Timer& timer : timers_) Reschedule(timer);
}

bool EventLoop::FireDueTimer() {
  const auto first = std::ranges::min_element(timers_, {}, &Timer::due_us);
  if (first == timers_.end() || first->due_us > now_us_) return false;
  Reschedule(*first);
  first->tick();
  return true;
}

double EventLoop::NextTimerTime() const {
  const auto first = std::ranges::min_element(timers_, {}, &Timer::due_us);
  return first == timers_.end() ? kInfinity : static_cast<double>(first->due_us) / 1e6;
}

bool EventLoop::Parse(const TopicInfo& topic, std::string_view bytes,
                      google::protobuf::Message& message) {
  const bool parsed = message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
  const std::string fault = parsed ? FindBrokenLimit(message) : "it does not parse";
  if (!fault.empty()) Drop(topic, fault);
  return fault.empty();
}

void EventLoop::Reschedule(Timer& timer) const {
  const std::int64_t since_tick =
      ((now_us_ - timer.phase_us) % timer.period_us + timer.period_us) % timer.period_us;
  timer.due_us = now_us_ - since_tick + timer.period_us;
}

}  // namespace screeway
