#pragma once

#include <deque>
#include <functional>

#include "common/event_loop.h"
#include "proto/operator.pb.h"

namespace screeway {

// A request expires this long after each time that it is sent.
inline constexpr double kRequestLifeSeconds = 2;

inline bool Moves(Mode mode) { return mode == MODE_AUTONOMOUS || mode == MODE_MANUAL; }
inline bool Stops(const Request& request) { return request.has_mode() && !Moves(request.mode()); }

// Answers an operator's request each time it comes, but acts on it only the first time.
class RequestDesk {
 public:
  explicit RequestDesk(EventLoop& loop) : loop_(loop) {}

  // `act` fills in whether the request is accepted, and why.
  void Answer(const Request& request, const std::function<void(Reply&)>& act) {
    // Without an id, a repeat cannot be told from a new request. Only a stop is safe either way.
    if (request.id() == 0 && !Stops(request)) return loop_.Drop(topics::kRequest, "it has no id");
    for (const Reply& reply : recent_) {
      if (reply.id() == request.id() && reply.id() != 0)
        return loop_.Publish(topics::kReply, reply);
    }
    if (!Stops(request) && request.expiry_s() != 0 && request.expiry_s() < loop_.Now()) {
      return loop_.Drop(topics::kRequest, "it has expired");
    }
    if (recent_.size() == kRemembered) recent_.pop_front();
    Reply& reply = recent_.emplace_back();
    reply.set_id(request.id());
    act(reply);
    loop_.Publish(topics::kReply, reply);
  }

 private:
  static constexpr std::size_t kRemembered = 64;

  EventLoop& loop_;
  std::deque<Reply> recent_;
};

}  // namespace screeway
