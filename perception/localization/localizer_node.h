#pragma once

#include "common/event_loop.h"
#include "perception/localization/localizer.h"
#include "perception/scan/scan_queue.h"

namespace screeway {

// Odometry and scans in; one pose out for each odometry message.
class LocalizerNode : public Node {
 public:
  LocalizerNode(EventLoop& loop, const Config& config);

 private:
  void AddOdometry(const Pose& odometry);
  void AddScan(const Scan& scan);
  void AddLandmarks(const Landmarks& landmarks);
  void AskForLandmarks(const Pose& pose);
  bool MayPublish(double now_s);

  EventLoop& loop_;
  Localizer localizer_;
  std::map<std::string, ScanQueue> queues_;  // By Scan.sensor.
  std::optional<double> first_s_;
  double odometry_s_ = 0;
  double command_expiry_s_ = kInfinity;
  std::optional<Pose> request_;  // The last request for landmarks.
  std::optional<Vec2> answered_at_;
  bool publishes_ = false;
};

}  // namespace screeway
