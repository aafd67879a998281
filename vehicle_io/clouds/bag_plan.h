#pragma once

#include <filesystem>

#include "vehicle_io/clouds/ros_messages.h"

namespace screeway {

// Which of a bag's topics and frames make a drive.
struct BagPlan {
  std::string cloud_topic;  // Empty if the bag has no clouds.
  std::string cloud_frame;
  std::string pose_topic;    // Odometry, or else tf, or else NavSatFix; empty if there is none.
  std::string fixed_frame;   // The poses' parent frame; empty for NavSatFix.
  std::string moving_frame;  // The frame that the pose topic follows.
  std::string base_frame;    // The vehicle's own frame.
  Eigen::Isometry3d moving_on_base = Eigen::Isometry3d::Identity();
  // The lidar's pose on the base, if the bag tells it. It is the identity where the clouds are in
  // the base's own frame, which says nothing of their height above the ground.
  std::optional<Eigen::Isometry3d> mount;
  // Added to the clouds' stamps, which some lidars count from when they were switched on. The shift
  // is estimated from when the messages were logged.
  double cloud_shift_s = 0;
};

// Looks at the bag up to half a minute past its first cloud. Without a `cloud_topic`, takes the
// topic with the most points among the sensors on the vehicle. Throws InputError.
BagPlan PlanBag(const std::filesystem::path& bag, const std::string& cloud_topic);

// The stamp, or the time of logging where a driver left the stamp at zero.
double TimeOf(const RosMessage& message);

}  // namespace screeway
