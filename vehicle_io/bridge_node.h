#pragma once

#include "common/event_loop.h"
#include "proto/driving.pb.h"
#include "vehicle_io/back_end.h"

namespace screeway {

// Publishes the vehicle's sensors, and passes set-points to it for as long as they are fresh.
class BridgeNode : public Node {
 public:
  BridgeNode(EventLoop& loop, std::unique_ptr<BackEnd> back_end);

  void Finish() override;

 private:
  void PublishReadings();
  void Actuate();

  EventLoop& loop_;
  std::unique_ptr<BackEnd> back_end_;
  SetPoint set_point_;
};

}  // namespace screeway
