#pragma once

#include <string>
#include <utility>
#include <vector>

#include "vehicle_io/lidar/lidar_decoder.h"
#include "vehicle_io/lidar/velodyne_model.h"
#include "vehicle_io/lidar/velodyne_packet.h"

namespace screeway {

// Cuts a sweep where the blocks' azimuth wraps. Position packets are passed over.
class VelodyneDecoder : public LidarDecoder {
 public:
  // Without a `model`, it is identified from the first packets. If that fails, the packets count as
  // damaged, and the remark asks for the model.
  explicit VelodyneDecoder(const VelodyneModel* model = nullptr) : model_(model) {}

  void Add(std::string_view bytes, double arrival_s) override;
  void Flush() override;

 private:
  // A long run of missing packets. If it comes again a turn later, the packets were not lost, but
  // lie outside the field of view.
  struct Gap {
    int azimuth = 0;
    std::int64_t time_us = 0;
    std::int64_t packets = 0;
  };

  void DecodeHeldPackets();
  void Decode(const VelodynePacket& packet, double arrival_s);
  // False for a packet that is late.
  bool FollowClock(const VelodynePacket& packet);
  void CountMissing(std::int64_t packets);
  void FollowRate(double rate_hz);
  void AddSet(const VelodynePacket& packet, int set, double turns_per_s, double arrival_s);

  const VelodyneModel* model_;
  bool identified_ = false;
  // Packets kept, with their arrival times, until the model is identified.
  std::vector<std::pair<std::string, double>> held_;
  std::shared_ptr<const LidarLayout> layout_;
  double mean_rate_hz_ = 0;
  std::int64_t time_us_ = 0;
  std::optional<int> azimuth_;  // The latest block's azimuth.
  std::optional<Gap> gap_;
};

}  // namespace screeway
