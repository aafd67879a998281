#pragma once

#include "arbiter/arbiter.h"
#include "common/event_loop.h"

namespace screeway {

class ArbiterNode : public Node {
 public:
  ArbiterNode(EventLoop& loop, const Config& config);

 private:
  Arbiter arbiter_;
};

}  // namespace screeway
