#pragma once

#include "common/event_loop.h"
#include "controller/path_follower.h"

namespace screeway {

// The 'path' voter. It is silent when manoeuvres are not enabled.
class PathFollowerNode : public Node {
 public:
  PathFollowerNode(EventLoop& loop, const Config& config);

 private:
  void Vote();

  EventLoop& loop_;
  PathFollowerConfig config_;
  PathFollower follower_;
  std::optional<Pose> pose_;
  std::optional<Manoeuvre> manoeuvre_;
};

}  // namespace screeway
