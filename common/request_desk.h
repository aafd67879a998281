#pragma once

#include <deque>
#include <functional>

#include "common/event_loop.h"
#include "proto/operator.pb.h"

namespace screeway {

// Answers an operator's request each time it comes, but acts on it only the first time.
class RequestDesk {
 public:
  explicit RequestDesk(EventLoop& loop) : loop_(loop) {}

  // `act` fills in whether the request is accepted, and why.
  void Answer(const Request& request, const std::function<void(Reply&)>& act) {
    for (const Reply& reply : recent_) {
      if (reply.id() == request.id()) return loop_.Publish(topics::kReply, reply);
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
