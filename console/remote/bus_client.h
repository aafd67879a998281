#pragma once

#include <functional>

#include "common/bus/zmq_loop.h"
#include "proto/operator.pb.h"

namespace screeway {

inline constexpr double kClockPatienceSeconds = 3;

// A command's connection to a running system, to which it sends an operator's heartbeat. Its waits
// are by the wall clock, and end on Ctrl-C.
class BusClient {
 public:
  // Without an address, connects to the one system that this user is running. Throws if there is
  // none.
  explicit BusClient(const BusChoice& choice);

  EventLoop& loop() { return loop_; }
  const BusAddress& address() const { return address_; }

  // Runs the loop, and returns whether `done` became true within `seconds`.
  bool WaitUntil(double seconds, const std::function<bool()>& done);

  // Throws unless the vehicle's clock is heard.
  void AwaitClock();

  // Sends the request until it is answered. Throws if `who` does not answer. An arming is
  // refused once anybody's stop has been heard, since it was ordered before that stop.
  Reply Ask(Request request, const std::string& who);

 private:
  BusAddress address_;
  ZmqLoop loop_;
  std::uint64_t awaited_id_ = 0;
  Reply reply_;
  bool stop_heard_ = false;
};

// Whether this user is running any system.
bool IsAnyRunning();

// Sends the request to the daemon that handles it, and prints the answer.
Reply AskAndTell(BusClient& client, const Request& request);
inline int StatusOf(const Reply& reply) { return reply.accepted() ? 0 : 1; }

}  // namespace screeway
