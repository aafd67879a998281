#pragma once

#include <deque>
#include <optional>

#include "proto/config.pb.h"
#include "proto/sensors.pb.h"
#include "vehicle_io/lidar/lidar_receiver.h"

namespace screeway {

// A real lidar, on UDP or on ROS 2.
class Lidar {
 public:
  // `name` is as in Scan.sensor.
  Lidar(RangefinderConfig config, std::string name)
      : config_(std::move(config)), name_(std::move(name)) {}
  Lidar(const Lidar&) = delete;
  Lidar& operator=(const Lidar&) = delete;
  virtual ~Lidar() = default;

  const RangefinderConfig& config() const { return config_; }
  const std::string& name() const { return name_; }

  // Call every few milliseconds.
  virtual void Listen() {}
  virtual bool HasSweeps() const = 0;
  // `epoch_s` is the SteadyTime at which the bridge's clock read 0.
  virtual std::vector<Scan> Take(double epoch_s) = 0;
  // The IMU's samples since the last call, with arrival times by SteadyTime.
  virtual std::deque<ImuSample> TakeImu() { return {}; }
  // Why no sweeps come; empty while they do.
  virtual std::string Trouble(double now_s) const = 0;
  // The packet statistics, if Screeway receives the packets itself.
  virtual std::optional<LidarStatus> Status() const { return std::nullopt; }

 protected:
  // A longer silence is trouble. The votes expire sooner, so this time-out only names the cause.
  double patience_s() const { return 5 / config_.rate_hz(); }

 private:
  RangefinderConfig config_;
  std::string name_;
};

}  // namespace screeway
