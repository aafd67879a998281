#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "common/event_loop.h"
#include "common/vehicle/pose_history.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Hands on each scan once the poses of its time have come. A scan that is malformed, or whose poses
// do not come, is dropped and counted.
class ScanQueue {
 public:
  using Handler = std::function<void(const Scan&, const PoseHistory&)>;

  ScanQueue(EventLoop& loop, Handler handler) : loop_(loop), handler_(std::move(handler)) {}

  void Add(const Pose& pose);
  void Add(const Scan& scan);

 private:
  // Hands the scan on or drops it. Returns false if it has to wait for poses.
  bool Settle(const Scan& scan);

  EventLoop& loop_;
  Handler handler_;
  PoseHistory motion_;
  std::optional<double> pose_time_s_;
  std::deque<Scan> waiting_;
};

}  // namespace screeway
