#pragma once

#include "vehicle_io/hardware/lidar.h"
#include "vehicle_io/lidar/livox_starter.h"
#include "vehicle_io/positioning/clock_map.h"

namespace screeway {

// The beams of the configured model or metadata, or as stated for a lidar on ROS 2. Throws
// InputError.
LidarOptics OpticsOf(const RangefinderConfig& rangefinder);

struct UdpAddress {
  std::string host;
  int port = 0;

  // From udp://HOST:PORT. Throws InputError, naming the key.
  static UdpAddress Parse(const std::string& key, const std::string& text);
};

// A Velodyne, an Ouster or a Mid-360 on the network.
class LidarDevice : public Lidar {
 public:
  // Throws InputError.
  LidarDevice(const RangefinderConfig& config, const std::string& name);

  bool HasSweeps() const override { return receiver_.HasSweeps(); }
  std::vector<Scan> Take(double epoch_s) override;
  std::deque<ImuSample> TakeImu() override;
  std::string Trouble(double now_s) const override;
  std::optional<LidarStatus> Status() const override { return receiver_.Status(); }

 private:
  LidarDevice(const RangefinderConfig& config, const std::string& name, const UdpAddress& address);

  bool SweepsCome(double now_s) const;

  LidarReceiver receiver_;
  std::optional<LidarReceiver> imu_receiver_;
  std::optional<LivoxStarter> starter_;
  ClockMap clock_;
  std::optional<double> last_sweep_s_;
};

}  // namespace screeway
