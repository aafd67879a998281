#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "vehicle_io/lidar/imu_sample.h"
#include "vehicle_io/lidar/lidar_sweep.h"

namespace screeway {

struct PacketCounts {
  std::int64_t decoded = 0;
  std::int64_t damaged = 0;
  std::int64_t lost = 0;  // Missing from the sequence, which a damaged packet also is.
  std::int64_t late = 0;  // Repeated, or overtaken by later packets; skipped.
};

// Turns the UDP payloads of one lidar into sweeps. No payload makes it throw.
class LidarDecoder {
 public:
  virtual ~LidarDecoder() = default;

  virtual void Add(std::string_view packet, double arrival_s) = 0;
  // Finishes the partial sweep, when no more packets are expected. More may still follow.
  virtual void Flush() = 0;
  // The oldest finished sweep.
  std::optional<LidarSweep> Take();
  // The IMU's samples since the last call; the oldest are dropped if there are too many.
  std::deque<ImuSample> TakeImu() { return std::exchange(imu_, {}); }

  const PacketCounts& counts() const { return counts_; }
  // What the user should know of the packets, such as why they are refused; mostly empty.
  const std::string& remark() const { return remark_; }

 protected:
  PacketCounts& tally() { return counts_; }
  void set_remark(std::string remark) { remark_ = std::move(remark); }

  // The sweep that is being assembled.
  LidarSweep& sweep() { return sweep_; }
  // Adds a firing, and returns its echoes to fill in. The sweep's layout and returns must have been
  // set.
  std::span<LidarSweep::Echo> AddFiring(const LidarSweep::Firing& firing, double arrival_s);
  void FinishSweep();
  // Leaves out a sample that is not finite.
  void AddImu(const ImuSample& sample);

 private:
  PacketCounts counts_;
  std::string remark_;
  LidarSweep sweep_;
  std::shared_ptr<const LidarSweep> tail_;
  std::deque<LidarSweep> finished_;
  std::deque<ImuSample> imu_;
};

}  // namespace screeway
