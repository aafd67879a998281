#include "planner/mission/link_watch.h"

#include "common/geometry.h"

namespace screeway {
namespace {

constexpr double kUsualTimeoutSeconds = 10;

}  // namespace

LinkWatch::LinkWatch(EventLoop& loop, const MissionConfig& config)
    : loop_(loop),
      timeout_s_(config.has_link_timeout_s() ? config.link_timeout_s() : kUsualTimeoutSeconds) {
  const auto hear = [this](std::string_view /*message*/) { heard_s_ = loop_.Now(); };
  loop.SubscribeBytes(topics::kHeartbeat, hear);
  loop.SubscribeBytes(topics::kRequest, hear);
}

bool LinkWatch::TakeLoss() {
  heard_s_ = heard_s_.value_or(loop_.Now());
  if (loop_.Now() < *heard_s_ + timeout_s_) return false;
  heard_s_ = kInfinity;
  return true;
}

}  // namespace screeway
