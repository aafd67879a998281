#pragma once

#include <chrono>

#include "common/event_loop.h"
#include "proto/operator.pb.h"
#include "proto/planning.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Shows a run on standard error: one line that is redrawn on a terminal, and otherwise a new line
// every ten seconds of the run, and whenever a fault begins, changes or ends.
class ProgressLine : public Node {
 public:
  explicit ProgressLine(EventLoop& loop);

  void Finish() override;

 private:
  void Show(double time_s);

  bool on_terminal_;
  std::chrono::steady_clock::time_point last_drawn_;
  Pose pose_;
  Mission mission_;
  ControllerState controller_;
};

}  // namespace screeway
