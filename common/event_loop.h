#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "common/topics.h"

namespace google::protobuf {
class Message;
}

namespace screeway {

// All that a node knows of the outside. Subscribe and set timers before the loop runs.
//
// The contract, on every loop:
// - Callbacks run one at a time, and never inside Publish.
// - A publisher's messages reach every subscriber, itself too, in the order sent.
// - A message that is oversized, malformed or outside its limits is counted and dropped.
// - A timer fires at phase + n * period; ticks that a jump in time passed over fire once.
class EventLoop {
 public:
  EventLoop() = default;
  EventLoop(const EventLoop&) = delete;
  EventLoop& operator=(const EventLoop&) = delete;
  virtual ~EventLoop() = default;

  // Seconds by the bridge's clock.
  double Now() const { return static_cast<double>(now_us_) / 1e6; }

  template <class Message, class Handler>
  void Subscribe(const Topic<Message>& topic, Handler handler) {
    auto message = std::make_shared<Message>();
    SubscribeBytes(topic, [this, topic, message, handler](std::string_view bytes) {
      if (Parse(topic, bytes, *message)) handler(static_cast<const Message&>(*message));
    });
  }

  template <class Message>
  void Publish(const Topic<Message>& topic, const Message& message) {
    PublishBytes(topic, message.SerializeAsString());
  }

  virtual void Every(double period_s, std::function<void()> tick, double phase_s);
  void Every(double period_s, std::function<void()> tick) { Every(period_s, std::move(tick), 0); }

  void SubscribeBytes(const TopicInfo& topic, std::function<void(std::string_view)> handler);
  virtual void PublishBytes(const TopicInfo& topic, std::string bytes) = 0;

  // Runs callbacks until `done`, which is asked between them.
  virtual void RunUntil(const std::function<bool()>& done) = 0;

  // For a node that finds a message unusable: counts it, and logs the first few.
  void Drop(const TopicInfo& topic, const std::string& why);
  std::uint64_t dropped() const { return dropped_; }

 protected:
  virtual void OnFirstSubscriber(const TopicInfo& /*topic*/) {}
  void Deliver(std::string_view topic, std::string_view bytes);
  void SetTime(double time_s);
  // Fires the earliest timer that is due, if there is one.
  bool FireDueTimer();
  // When the next timer is due; infinite without timers.
  double NextTimerTime() const;

 private:
  struct Timer {
    std::int64_t period_us;
    std::int64_t phase_us;
    std::int64_t due_us;
    std::function<void()> tick;
  };
  struct Subscribers {
    TopicInfo topic;
    std::vector<std::function<void(std::string_view)>> handlers;
  };

  bool Parse(const TopicInfo& topic, std::string_view bytes, google::protobuf::Message& message);
  void Reschedule(Timer& timer) const;

  std::int64_t now_us_ = 0;
  std::uint64_t dropped_ = 0;
  std::vector<Timer> timers_;
  std::map<std::string_view, Subscribers> subscribers_;
};

// A daemon's behaviour. It registers its callbacks when it is made, so it cannot be copied or
// moved.
class Node {
 public:
  Node() = default;
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;
  virtual ~Node() = default;

  // Called once, after the loop's last callback.
  virtual void Finish() {}
};

}  // namespace screeway
