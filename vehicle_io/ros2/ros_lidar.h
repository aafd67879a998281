#pragma once

#include "vehicle_io/hardware/lidar.h"
#include "vehicle_io/ros2/ros_robot.h"

namespace screeway {

// A lidar of any make, through its ROS 2 driver. Its points are given on the axes of the configured
// mount, which the other daemons go by.
class RosLidar : public Lidar {
 public:
  // Throws InputError.
  RosLidar(RosRobot& robot, const RangefinderConfig& config, const std::string& name);

  void Listen() override;
  bool HasSweeps() const override { return !scans_.empty(); }
  std::vector<Scan> Take(double /*epoch_s*/) override { return std::exchange(scans_, {}); }
  std::string Trouble(double now_s) const override;

  // The clouds' frame; empty until a cloud has come.
  const std::string& frame() const { return input_.frame(); }
  // Where tf puts the lidar on the vehicle; nothing if tf does not say, or mount_from rules tf out.
  std::optional<Eigen::Isometry3d> MountByTf() const;

 private:
  // From the clouds' frame to the configured mount's. If it is not known, trouble_ says why.
  std::optional<Eigen::Isometry3d> FindAxes();
  std::optional<Eigen::Isometry3d> Refuse(std::string why);

  const RosRobot& robot_;
  RosInput& input_;
  ClockMap own_clock_;
  std::optional<double> first_heard_s_;
  std::vector<Scan> scans_;
  std::string trouble_;
  bool warned_ = false;
};

}  // namespace screeway
