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
  // keep up, time runs slower; it never leaps. At speed 0, time stands still.
  void LeadClock(double speed);
  // Makes this loop the source of a real vehicle's time, which leaps rather than fall behind.
  // RunUntil then calls `done` every 2 ms, so that `done` can poll the devices.
  void LeadRealClock(double from_s);
  // Like LeadRealClock, but time moves only by AdvanceClockTo.
  void LeadClockByHand(double from_s);
  // Moves the clock forward to the last tick at or before `time_s`. Call it between callbacks.
  void AdvanceClockTo(double time_s);
  // Makes a bridge in lock-step wait for this process at each step, and also while it is not
  // `ready`. Call it before Join.
  void KeepStep(std::function<bool()> ready = [] { return true; });

  // Runs until the bus carries this process's messages both ways, then announces it as `daemon` and
  // begins to report its health. Subscribe first. Returns false if `give_up` ended the wait.
  bool Join(const std::string& daemon, const std::function<bool()>& give_up);
  // `add` is called on each health report before it is published.
  void OnHealth(std::function<void(Health&)> add) { add_health_ = std::move(add); }
  // RunUntil calls this; call it yourself during long work outside the loop.
  void ReportHealthIfDue();
  // Runs until all that was on its way here has been handled, or the bus seems to be gone.
  void Drain();

  void PublishBytes(const TopicInfo& topic, std::string bytes) override;
  // `done` is asked at least every 20 ms of wall time.
  void RunUntil(const std::function<bool()>& done) override;

 private:
  using WallClock = std::chrono::steady_clock;
  struct Sockets;

  void OnFirstSubscriber(const TopicInfo& topic) override;
  void ReceiveWaitingMessages(std::chrono::milliseconds patience);
  void TickClock();
  void PublishTick(double time_s);
  void AnswerRollCall();
  bool RoundTrip(const std::function<bool()>& give_up);

  std::unique_ptr<Sockets> sockets_;
  BusAddress bus_;
  std::string daemon_;
  std::uint64_t awaited_token_ = 0;
  std::uint64_t life_;
  std::function<void(Health&)> add_health_;
  WallClock::time_point next_report_ = WallClock::time_point::max();
  std::function<bool()> ready_to_step_;  // Null unless KeepStep was called.
  std::uint64_t unanswered_round_ = 0;
  bool leads_clock_ = false;
  bool clock_runs_ = false;
  bool clock_leaps_ = false;
  WallClock::duration tick_length_{};
  WallClock::time_point next_tick_;
};

}  // namespace screeway
