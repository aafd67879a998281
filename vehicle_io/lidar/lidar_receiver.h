#pragma once

#include <deque>
#include <limits>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "vehicle_io/lidar/lidar_decoder.h"
#include "vehicle_io/lidar/udp_inbox.h"

namespace screeway {

struct LidarStatus {
  PacketCounts packets;
  double packet_rate_hz = 0;  // Over about the last half second.
  double last_packet_age_s = std::numeric_limits<double>::infinity();
  std::uint32_t source = 0;          // The lidar's address, once it has been heard.
  std::int64_t foreign_packets = 0;  // From other addresses while the lidar was sending.
  std::int64_t dropped_sweeps = 0;   // Dropped because Take was not called for long.
  int socket_buffer_bytes = 0;       // Limited by the system's net.core.rmem_max.
  std::string remark;                // See LidarDecoder::remark.
};

// Receives and decodes a live lidar in a thread of its own. Arrival times are by SteadyTime.
class LidarReceiver {
 public:
  // The arguments and errors are those of UdpInbox.
  LidarReceiver(const std::string& address, int port, std::unique_ptr<LidarDecoder> decoder);

  int port() const { return inbox_.port(); }
  // The sweeps finished since the last call, oldest first; it does not wait for one. A partial
  // sweep is finished by half a second of silence.
  std::vector<LidarSweep> Take();
  std::deque<ImuSample> TakeImu();
  bool HasSweeps() const;
  LidarStatus Status() const;

 private:
  void Run(const std::stop_token& stop);
  void Decode(const Datagram& datagram);
  void Publish(double now_s);

  // Only the receiving thread changes these members.
  UdpInbox inbox_;
  std::unique_ptr<LidarDecoder> decoder_;
  std::optional<std::uint32_t> source_;
  std::int64_t foreign_packets_ = 0;
  double heard_s_ = -std::numeric_limits<double>::infinity();
  std::deque<double> arrivals_s_;

  // Guards the members from here to published_heard_s_.
  mutable std::mutex mutex_;
  std::vector<LidarSweep> sweeps_;
  std::deque<ImuSample> imu_;
  LidarStatus status_;
  double published_heard_s_ = heard_s_;

  std::jthread thread_;
};

}  // namespace screeway
