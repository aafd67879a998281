#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "vehicle_io/lidar/lidar_layout.h"

namespace screeway {

// How a pixel is packed.
struct OusterProfile {
  std::string_view name;
  std::size_t pixel_bytes;
  int returns;  // The second range is 4 bytes after the first.
  std::uint32_t range_mask;
  std::uint32_t range_unit_mm;
  std::size_t intensity_at;  // The offset from the start of its range.
};

enum class OusterHeader { kLegacy, kStandard, kFusa };

struct OusterMetadata {
  LidarOptics optics;
  OusterProfile profile{};
  OusterHeader header = OusterHeader::kStandard;
  int columns_per_packet = 0;
  // The columns that are measured, both ends included. The window may wrap through zero.
  int window_first = 0;
  int window_last = 0;
  std::uint64_t serial = 0;  // Zero if not stated.
  int port = 0;              // Zero if not stated.

  bool InWindow(int column) const {
    return window_first <= window_last ? column >= window_first && column <= window_last
                                       : column >= window_first || column <= window_last;
  }
};

// Both functions take either layout of the JSON, and throw InputError. `name` is for the error's
// text.
OusterMetadata ParseOusterMetadata(std::string_view json, const std::string& name);
OusterMetadata ReadOusterMetadata(const std::filesystem::path& file);

}  // namespace screeway
