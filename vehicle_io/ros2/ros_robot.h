#pragma once

#include <list>

#include "proto/config.pb.h"
#include "vehicle_io/clouds/frame_tree.h"
#include "vehicle_io/ros2/ros_clock.h"
#include "vehicle_io/ros2/ros_input.h"

namespace screeway {

// What all the devices on ROS 2 share: the network, the clock, the frames and the odometry.
class RosRobot {
 public:
  static constexpr double kOdometryPatienceSeconds = 0.5;

  struct Motion {
    RosTransform pose;
    double time_s = 0;  // By the bridge's clock.
    double speed_m_s = 0;
    Eigen::Vector3d turn_rad_s;
  };

  // A simulated clock reads `from_s` at first. Throws InputError.
  RosRobot(const Ros2Config& config, double from_s);

  // Call every few milliseconds. Gives the bridge's time: `now_s`, unless the clock is simulated.
  double Listen(double now_s);
  // The subscription lasts as long as the RosRobot. Throws InputError, which names `key`.
  RosInput& Subscribe(const std::string& key, const std::string& topic, RosInput::Wish wish);

  // The frame's pose on the vehicle, if tf ties it to the robot's base.
  std::optional<Eigen::Isometry3d> MountOf(const std::string& frame) const;
  // The robot's own frame, among those rigidly joined to `frame`; empty if none is.
  std::string BaseOf(const std::string& frame) const;
  // The pose of the robot's base frame on the vehicle.
  Eigen::Isometry3d BaseMount() const;
  // Whether tf has had time, since `first_heard_s`, to deliver its static transforms.
  bool FramesAreKnown(double first_heard_s) const;

  // The last motion from ros2.odometry, however old.
  const std::optional<Motion>& motion() const { return motion_; }
  // Why no usable odometry comes; empty while it does, or if none is configured.
  std::string OdometryTrouble() const;
  // The odometry's speed and turn rate; absent while the odometry is in trouble.
  Odometry Wheels() const;
  // The motions since the last call.
  std::vector<Motion> TakeMotions() { return std::exchange(motions_, {}); }

  // The topic on which the robot has its tf.
  std::string TransformTopic() const;

  const Ros2Config& config() const { return config_; }
  const DdsNetwork& network() const { return network_; }
  const RosClock& clock() const { return clock_; }
  const FrameTree& frames() const { return frames_; }
  const std::list<RosInput>& inputs() const { return inputs_; }
  double now_s() const { return now_s_; }

 private:
  void Take(const RosMessage& odometry);

  Ros2Config config_;
  DdsNetwork network_;
  RosClock clock_;
  std::list<RosInput> inputs_;
  std::list<RosInput> transforms_;
  RosInput* ticks_ = nullptr;
  RosInput* odometry_ = nullptr;
  ClockMap odometry_clock_;
  FrameTree frames_;
  std::optional<Motion> motion_;
  std::vector<Motion> motions_;
  bool has_twist_ = false;
  double now_s_;
};

}  // namespace screeway
