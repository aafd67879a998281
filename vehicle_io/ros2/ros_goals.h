#pragma once

#include "proto/operator.pb.h"
#include "vehicle_io/ros2/ros_map_frame.h"

namespace screeway {

// Passes goals and paths from ROS 2 to the planner, as an operator's orders. It never arms.
class RosGoals : public Node {
 public:
  RosGoals(EventLoop& loop, const RosRobot& robot, const RosMapFrame& frame);

  // Why the last goal or path was not taken; empty if it was.
  const std::string& refusal() const { return refusal_; }

 private:
  void Tend();
  void Take(const RosMessage& message, bool is_path);
  void Refuse(const std::string& why);

  EventLoop& loop_;
  const RosMapFrame& frame_;
  RosInput goals_;
  RosInput paths_;
  std::optional<Request> unanswered_;
  std::string refusal_;
};

}  // namespace screeway
