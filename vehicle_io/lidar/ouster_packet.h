#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "vehicle_io/lidar/ouster_metadata.h"

namespace screeway {

// Where things are in the lidar packets of one Ouster.
class OusterFormat {
 public:
  static constexpr std::size_t kImuBytes = 48;
  static constexpr char kLidarType = 1;
  // Offsets within a column. LEGACY has its status at the end, and a longer header.
  static constexpr std::size_t kColumnIdAt = 8;
  static constexpr std::size_t kStatusAt = 10;
  static constexpr std::size_t kColumnHeaderBytes = 12;

  struct Column {
    std::uint64_t time_ns = 0;
    int id = 0;
    bool valid = false;
    std::string_view pixels;
  };

  explicit OusterFormat(const OusterMetadata& metadata);

  std::size_t packet_bytes() const { return ColumnAt(columns_) + margin_bytes_; }
  std::size_t ColumnAt(int index) const { return margin_bytes_ + index * column_bytes_; }
  // Why the packet is not of this sensor in this mode; empty if it is.
  std::string Misfit(std::string_view packet) const;

  // The functions below are only for packets that Misfit accepts.
  Column ColumnOf(std::string_view packet, int index) const;
  std::uint32_t FrameId(std::string_view packet) const;
  // From one frame id to another, the short way round.
  std::int64_t FramesBetween(std::uint32_t from, std::uint32_t to) const;

 private:
  std::string ModeMisfit(std::string_view packet) const;

  OusterHeader header_;
  int columns_;
  int columns_per_frame_;
  double rate_hz_;
  std::uint64_t serial_;
  std::size_t margin_bytes_;  // The size of the header, which is also the footer's.
  std::size_t column_bytes_;
};

// Whether the packet has the structure of an Ouster lidar packet, whatever the profile.
bool LooksLikeOuster(std::string_view packet);

// The CRC-64 of all but the packet's last 8 bytes, where newer firmware stores the CRC.
std::uint64_t OusterCrc(std::string_view packet);

}  // namespace screeway
