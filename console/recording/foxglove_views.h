#pragma once

#include <functional>

#include "common/event_loop.h"
#include "common/vehicle/pose_history.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Converts the cloud, map, planned route and pose to Foxglove's types, which its viewers draw
// natively. The frames are "map", and "vehicle" at the middle of the rear axle.
class FoxgloveViews : public Node {
 public:
  using Show = std::function<void(std::string_view topic, const google::protobuf::Message&)>;

  FoxgloveViews(EventLoop& loop, const RangefinderConfig& rangefinder, Show show);

 private:
  void ShowPose(const Pose& pose);
  void ShowCloud(const Scan& scan);
  void ShowMap(const CellBatch& batch);
  void ShowRoute(const Mission& mission);
  void ShowManoeuvre(const Manoeuvre& manoeuvre);
  void ShowFix(const GnssFix& fix);

  Show show_;
  Eigen::Isometry3d mount_;

  double ground_z_m_ = 0;
  double pose_shown_s_ = -1;
  double cloud_shown_s_ = -1;
};

}  // namespace screeway
