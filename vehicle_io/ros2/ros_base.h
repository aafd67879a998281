#pragma once

#include "vehicle_io/actuation/guarded_actuator.h"
#include "vehicle_io/ros2/ros_robot.h"

namespace screeway {

// A base that is driven on a ROS 2 topic. Commands are sent while the vehicle is armed, and zeros
// afterwards until it stands. The topic is then left to others, such as a joystick.
class RosBase : public GuardedActuator {
 public:
  // Throws InputError.
  RosBase(const RosRobot& robot, const Config& config, bool listen_only);

  ActuatorTraits Traits() const override;
  std::vector<MessageRate> Rates(double /*now_s*/) const override { return {}; }
  std::vector<SettingCheck> CheckSettings(const Config& config) const override;

 private:
  ActuatorReport Listen(double now_s) override;
  void BeginHandshake(double /*now_s*/) override {}
  std::string ContinueHandshake(double now_s, const std::string& hindrance) override;
  void Send(double now_s, bool urgent) override;

  void SuitSubscribers();
  std::string FindAbsence() const;
  void HoldUntil(double time_s);
  void HoldOrLetGo(double now_s, bool is_heard, const Odometry& odometry);

  const RosRobot& robot_;
  Ros2BaseConfig config_;
  std::string topic_;
  std::uint64_t generation_ = 0;
  Ros2BaseConfig::Message message_;  // MESSAGE_AUTO while no base subscribes.
  std::optional<DdsWriter> writer_;
  std::optional<bool> was_heard_;
  bool was_moved_ = false;  // The base has been told to move, and has not been seen at rest since.
  double hold_until_s_ = 0;
  Pacer commands_;
};

}  // namespace screeway
