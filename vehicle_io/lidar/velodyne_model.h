#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "vehicle_io/lidar/lidar_layout.h"

namespace screeway {

struct VelodyneModel {
  static constexpr double kSlowestHz = 5;
  static constexpr double kFastestHz = 20;

  std::string_view name;
  std::uint8_t product;  // The last byte of its packets.
  int range_unit_mm;
  double block_period_s;
  double shot_period_s;
  int beams_per_shot;
  int beam_count;
  std::span<const double> offsets_deg;  // Clockwise; empty if there are none.

  int beams() const { return beam_count; }
  int firings_per_block() const { return 32 / beams(); }
  double firing_period_s() const { return block_period_s / firings_per_block(); }
  LidarOptics OpticsAt(double rate_hz) const;
};

std::span<const VelodyneModel> VelodyneModels();

// By a name such as "vlp-16", in any case, with or without hyphens. Throws InputError.
const VelodyneModel& FindVelodyneModel(std::string_view name);

}  // namespace screeway
