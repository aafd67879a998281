#pragma once

#include <chrono>
#include <memory>

#include "common/bus_address.h"
#include "common/event_loop.h"

namespace screeway {

// The loop of a process on the bus. Its time follows the clock topic and stands still without it,
// unless it leads the clock, as the bridge's does.
class ZmqLoop : public EventLoop {
 public:
  explicit ZmqLoop(const BusAddress& bus);
  ~ZmqLoop() override;

  // Makes this loop the source of time, at `speed` times the wall clock. When the process cannot
  // keep up, time runs slower; it never leaps.
  void LeadClock(double speed);

  void PublishBytes(const TopicInfo& topic, std::string bytes) override;
  // `done` is asked at least every 20 ms of wall time.
  void RunUntil(const std::function<bool()>& done) override;

 private:
  using WallClock = std::chrono::steady_clock;
  struct Sockets;

  void OnFirstSubscriber(const TopicInfo& topic) override;
  void ReceiveWaitingMessages(std::chrono::milliseconds patience);
  void TickClock();

  std::unique_ptr<Sockets> sockets_;
  bool leads_clock_ = false;
  WallClock::duration tick_length_{};
  WallClock::time_point next_tick_;
};

}  // namespace screeway
