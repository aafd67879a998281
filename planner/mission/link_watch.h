#pragma once

#include <optional>

#include "common/event_loop.h"
#include "proto/config.pb.h"

namespace screeway {

// Notices when no operator has been heard for mission.link_timeout_s.
class LinkWatch : public Node {
 public:
  LinkWatch(EventLoop& loop, const MissionConfig& config);

  // True once each time that the link is lost.
  bool TakeLoss();

 private:
  EventLoop& loop_;
  double timeout_s_;
  std::optional<double> heard_s_;
};

}  // namespace screeway
