#include "vehicle_io/lidar/ouster_packet.h"

#include <fmt/core.h>
#include <lzma.h>

#include <cmath>

#include "common/io/bytes.h"

namespace screeway {
namespace {

constexpr std::size_t kMargin = 32;
constexpr std::size_t kLegacyColumnHeader = 16;
constexpr std::size_t kLegacyColumnFooter = 4;
constexpr std::uint64_t kSerialMask = (std::uint64_t{1} << 40) - 1;

bool HasCountingColumns(std::string_view columns, std::size_t count) {
  constexpr std::size_t kLeastColumnBytes = 64;
  const std::size_t size = columns.size() / count;
  if (columns.size() % count != 0 || size < kLeastColumnBytes) return false;
  const std::size_t first = Load<std::uint16_t>(columns, OusterFormat::kColumnIdAt);
  for (std::size_t index = 1; index < count; ++index) {
    if (Load<std::uint16_t>(columns, index * size + OusterFormat::kColumnIdAt) != first + index)
      return false;
  }
  return true;
}

// A lone column has no run of ids to check, so its status and the size of its pixels must identify
// it.
bool IsOneColumn(std::string_view column) {
  constexpr std::size_t kLeastPixelBytes = std::size_t{16} * 4;
  return column.size() > kLeastPixelBytes &&
         Load<std::uint16_t>(column, OusterFormat::kStatusAt) == 1 &&
         (column.size() - OusterFormat::kColumnHeaderBytes) % kLeastPixelBytes == 0;
}

}  // namespace

OusterFormat::OusterFormat(const OusterMetadata& metadata)
    : header_(metadata.header),
      columns_(metadata.columns_per_packet),
      columns_per_frame_(metadata.optics.columns),
      rate_hz_(metadata.optics.rate_hz),
      serial_(metadata.serial),
      margin_bytes_(header_ == OusterHeader::kLegacy ? 0 : kMargin),
      column_bytes_(metadata.optics.beams.size() * metadata.profile.pixel_bytes +
                    (header_ == OusterHeader::kLegacy ? kLegacyColumnHeader + kLegacyColumnFooter
                                                      : kColumnHeaderBytes)) {}

std::string OusterFormat::Misfit(std::string_view packet) const {
  if (packet.size() != packet_bytes()) {
    return fmt::format("the packets have {} bytes, but the metadata is for {}", packet.size(),
                       packet_bytes());
  }
  if (header_ != OusterHeader::kLegacy) {
    if (packet[0] != kLidarType) return "the packets are not lidar packets";
    const std::uint64_t serial =
        Load<std::uint64_t>(packet, header_ == OusterHeader::kFusa ? 11 : 7) & kSerialMask;
    if (serial_ != 0 && serial != (serial_ & kSerialMask)) {
      return fmt::format("the packets are from serial number {}, but the metadata is for {}",
                         serial, serial_);
    }
  }
  return ModeMisfit(packet);
}

// Metadata that was saved before the mode was changed would put every echo at a wrong azimuth.
std::string OusterFormat::ModeMisfit(std::string_view packet) const {
  for (int index = 0; index < columns_; ++index) {
    if (const Column column = ColumnOf(packet, index);
        column.valid && column.id >= columns_per_frame_) {
      return fmt::format("the packets have a column {}, but the metadata is for {} columns",
                         column.id, columns_per_frame_);
    }
  }
  const Column first = ColumnOf(packet, 0);
  const Column last = ColumnOf(packet, columns_ - 1);
  if (!first.valid || !last.valid || last.time_ns <= first.time_ns) return "";
  const double columns_per_s =
      1e9 * (last.id - first.id) / static_cast<double>(last.time_ns - first.time_ns);
  for (const double ratio : {0.25, 0.5, 2.0, 4.0}) {
    if (std::abs(columns_per_s / (ratio * columns_per_frame_ * rate_hz_) - 1) > 0.05) continue;
    return fmt::format(
        "the packets have {} times the columns a second of the metadata's mode, {}x{}", ratio,
        columns_per_frame_, rate_hz_);
  }
  return "";
}

OusterFormat::Column OusterFormat::ColumnOf(std::string_view packet, int index) const {
  const std::string_view column = packet.substr(ColumnAt(index), column_bytes_);
  const bool legacy = header_ == OusterHeader::kLegacy;
  const char status = column[legacy ? column_bytes_ - kLegacyColumnFooter : kStatusAt];
  return {Load<std::uint64_t>(column, 0), Load<std::uint16_t>(column, kColumnIdAt),
          (status & 1) != 0, column.substr(legacy ? kLegacyColumnHeader : kColumnHeaderBytes)};
}

std::uint32_t OusterFormat::FrameId(std::string_view packet) const {
  if (header_ == OusterHeader::kFusa) return Load<std::uint32_t>(packet, 4);
  if (header_ == OusterHeader::kStandard) return Load<std::uint16_t>(packet, 2);
  int index = 0;
  while (index + 1 < columns_ && !ColumnOf(packet, index).valid) ++index;
  return Load<std::uint16_t>(packet, ColumnAt(index) + 10);
}

std::int64_t OusterFormat::FramesBetween(std::uint32_t from, std::uint32_t to) const {
  return header_ == OusterHeader::kFusa ? static_cast<std::int32_t>(to - from)
                                        : static_cast<std::int16_t>(to - from);
}

bool LooksLikeOuster(std::string_view packet) {
  constexpr std::size_t kLegacyColumns = 16;
  constexpr std::size_t kMostColumns = 64;
  if (HasCountingColumns(packet, kLegacyColumns)) return true;
  if (packet.size() <= 2 * kMargin || packet[0] != OusterFormat::kLidarType) return false;
  const std::string_view columns = packet.substr(kMargin, packet.size() - 2 * kMargin);
  for (std::size_t count = 2; count <= kMostColumns; ++count) {
    if (HasCountingColumns(columns, count)) return true;
  }
  return IsOneColumn(columns);
}

std::uint64_t OusterCrc(std::string_view packet) {
  return lzma_crc64(reinterpret_cast<const std::uint8_t*>(packet.data()), packet.size() - 8, 0);
}

}  // namespace screeway
