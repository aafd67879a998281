#pragma once

#include "vehicle_io/lidar/lidar_decoder.h"

namespace screeway {

// A Mid-360's pattern has no turns, so a sweep is what it measures in one period of `rate_hz`.
class LivoxDecoder : public LidarDecoder {
 public:
  explicit LivoxDecoder(double rate_hz) : period_s_(1 / rate_hz) {}

  void Add(std::string_view bytes, double arrival_s) override;
  void Flush() override;

 private:
  double period_s_;
  std::optional<double> period_end_s_;
  std::optional<double> last_packet_s_;
  std::uint16_t last_count_ = 0;
};

}  // namespace screeway
