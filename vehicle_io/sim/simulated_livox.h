#pragma once

#include <deque>

#include "common/vehicle/pose_history.h"
#include "proto/sensors.pb.h"
#include "vehicle_io/lidar/lidar_encoder.h"
#include "vehicle_io/lidar/livox_packet.h"
#include "vehicle_io/links/link.h"
#include "vehicle_io/sim/dice.h"

namespace screeway {

// A Mid-360 on this computer. It is idle until it is told to measure, and where to send.
class SimulatedLivox {
 public:
  // Listens for commands at `sensor.device_address`. Throws InputError.
  SimulatedLivox(const RangefinderConfig& sensor, std::uint32_t seed);

  // Call with each true pose. Obeys any command, and sends a sample of the IMU.
  void Follow(const Pose& truth);
  // The scan is a cloud, with a time for each point.
  std::vector<TimedPacket> Encode(const Scan& scan) const;
  void SendPoints(double now_s, std::string_view packet);

 private:
  void Obey(double now_s, const LivoxCommand& command);

  Eigen::Isometry3d mount_;
  double period_s_;
  Dice dice_;
  std::unique_ptr<Link> commands_;
  std::unique_ptr<Link> points_;
  std::unique_ptr<Link> imu_;
  std::map<std::uint16_t, std::string> settings_;
  // The sensor's last three poses, with their times.
  std::deque<std::pair<double, Eigen::Isometry3d>> places_;
};

}  // namespace screeway
