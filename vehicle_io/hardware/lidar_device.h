#pragma once

#include <optional>

#include "proto/config.pb.h"
#include "proto/sensors.pb.h"
#include "vehicle_io/lidar/lidar_receiver.h"
#include "vehicle_io/lidar/livox_starter.h"
#include "vehicle_io/positioning/clock_map.h"

namespace screeway {

// The beams of the configured model or metadata. Throws InputError.
LidarOptics OpticsOf(const RangefinderConfig& rangefinder);

struct UdpAddress {
  std::string host;
  int port = 0;

  // From udp://HOST:PORT. Throws InputError, naming the key.
  static UdpAddress Parse(const std::string& key, const std::string& text);
};

// A Velodyne, an Ouster or a Mid-360 on the network.
class LidarDevice {
 public:
  // `name` is as in Scan.sensor. Throws InputError.
  LidarDevice(const RangefinderConfig& config, const std::string& name);

  const RangefinderConfig& config() const { return config_; }
  const std::string& name() const { return name_; }

  bool HasSweeps() const { return receiver_.HasSweeps(); }
  // `epoch_s` is the SteadyTime at which the bridge's clock read 0.
  std::vector<Scan> Take(double epoch_s);
  // With arrival times by SteadyTime.
  std::deque<ImuSample> TakeImu();
  // Empty while sweeps come.
  std::string Trouble(double now_s) const;
  LidarStatus Status() const { return receiver_.Status(); }

 private:
  LidarDevice(const RangefinderConfig& config, std::string name, const UdpAddress& address);

  bool SweepsCome(double now_s) const;

  RangefinderConfig config_;
  std::string name_;
  LidarReceiver receiver_;
  std::optional<LidarReceiver> imu_receiver_;
  std::optional<LivoxStarter> starter_;
  ClockMap clock_;
  std::optional<double> last_sweep_s_;
};

}  // namespace screeway
