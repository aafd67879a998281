#pragma once

#include "proto/operator.pb.h"
#include "proto/planning.pb.h"
#include "vehicle_io/ros2/ros_encoders.h"
#include "vehicle_io/ros2/ros_goals.h"

namespace screeway {

// Publishes the map, the planned route, the pose, the tracks and the status for RViz and other
// tools.
class RosViews : public Node {
 public:
  // `goals` is null if none are accepted.
  RosViews(EventLoop& loop, const RosRobot& robot, const RosMapFrame& frame, const RosGoals* goals);

 private:
  DdsWriter Advertise(const std::string& name, const std::string& type, bool latched) const;
  RosHeader Header() const;
  double Height() const { return frame_.pose() ? frame_.pose()->z_m() : 0; }
  void PublishPose();
  void PublishStatus();
  void AskForMap();

  EventLoop& loop_;
  const RosRobot& robot_;
  const RosMapFrame& frame_;
  const RosGoals* goals_;
  DdsWriter map_;
  DdsWriter route_;
  DdsWriter pose_;
  DdsWriter tracks_;
  DdsWriter status_;
  std::string link_topic_;
  std::optional<DdsWriter> link_;
  std::uint64_t view_id_;
  double started_s_;
  ControllerState controller_;
  Mission mission_;
};

}  // namespace screeway
