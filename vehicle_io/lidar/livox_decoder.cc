#include "vehicle_io/lidar/livox_decoder.h"

#include <cmath>

#include "vehicle_io/lidar/livox_packet.h"

namespace screeway {
namespace {

// Five times what the lidar measures at its slowest rate of sweeps.
constexpr std::size_t kMostPoints = 200'000;

}  // namespace

void LivoxDecoder::Add(std::string_view bytes, double arrival_s) {
  std::optional<LivoxPacket> packet = LivoxPacket::Parse(bytes);
  if (!packet) {
    set_remark(LivoxPacket::LooksLike(bytes) ? "" : "the packets are not a Mid-360's");
    ++tally().damaged;
    return;
  }
  set_remark("");
  if (packet->type == LivoxPacket::kImu) {
    packet->imu.arrival_s = arrival_s;
    return AddImu(packet->imu);
  }
  // A larger step back is a clock that has been set, or a lidar that has started anew.
  const double step_s = packet->time_s - last_packet_s_.value_or(packet->time_s - period_s_);
  if (step_s <= 0 && step_s > -period_s_) {
    ++tally().late;
    return;
  }
  ++tally().decoded;
  if (last_packet_s_ && packet->count > last_count_)
    tally().lost += packet->count - last_count_ - 1;
  last_packet_s_ = packet->time_s;
  last_count_ = packet->count;
  if (step_s < 0 || packet->time_s >= period_end_s_ || sweep().cloud.size() > kMostPoints)
    FinishSweep();
  if (!period_end_s_ || std::abs(packet->time_s - *period_end_s_) > period_s_ + packet->span_s) {
    period_end_s_ = packet->time_s + period_s_;
  } else if (packet->time_s >= *period_end_s_) {
    *period_end_s_ += period_s_;
  }

  LidarSweep& making = sweep();
  if (making.cloud.empty()) {
    making.sensor_start_s = making.sensor_end_s = packet->time_s;
    making.arrival_start_s = arrival_s;
  }
  making.sensor_end_s = std::max(making.sensor_end_s, packet->time_s + packet->span_s);
  making.arrival_end_s = arrival_s;
  const double spacing_s =
      packet->span_s / std::max(static_cast<double>(packet->points.size()) - 1, 1.0);
  for (std::size_t k = 0; k < packet->points.size(); ++k) {
    const LidarPoint& point = packet->points[k];
    if (point.x_m == 0 && point.y_m == 0 && point.z_m == 0) continue;
    making.cloud.push_back(point);
    making.cloud_times_s.push_back(packet->time_s + spacing_s * static_cast<double>(k));
  }
  // The next packet would begin after the period, so the sweep need not wait for it.
  if (packet->time_s + packet->span_s + 1.5 * spacing_s >= *period_end_s_) {
    FinishSweep();
    *period_end_s_ += period_s_;
  }
}

void LivoxDecoder::Flush() {
  FinishSweep();
  period_end_s_.reset();
  last_packet_s_.reset();
}

}  // namespace screeway
