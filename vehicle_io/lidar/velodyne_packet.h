#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "common/io/bytes.h"

namespace screeway {

// A view of a data packet of a VLP-16, VLP-32C or HDL-32E. Azimuths are clockwise, in 0.01 degree.
class VelodynePacket {
 public:
  static constexpr std::size_t kBytes = 1206;
  static constexpr std::size_t kPositionBytes = 512;
  static constexpr int kBlocks = 12;
  static constexpr std::size_t kBlockBytes = 100;
  static constexpr std::uint16_t kBlockFlag = 0xEEFF;
  static constexpr std::size_t kStampAt = 1200;
  static constexpr std::size_t kModeAt = 1204;
  static constexpr std::size_t kProductAt = 1205;
  static constexpr int kFullTurn = 36000;
  static constexpr std::int64_t kHourUs = 3'600'000'000;

  static constexpr std::size_t SlotAt(int block, std::size_t slot) {
    return kBlockBytes * block + 4 + 3 * slot;
  }
  // The clockwise angle from one azimuth to another.
  static int Advance(int from, int to) { return (to - from + kFullTurn) % kFullTurn; }

  // Nothing if the bytes are damaged, or something else.
  static std::optional<VelodynePacket> Parse(std::string_view bytes);

  // In a dual-return mode, a pair of blocks holds one set of firings.
  int returns() const { return returns_; }
  int sets() const { return kBlocks / returns_; }
  int azimuth(int set) const {
    return Load<std::uint16_t>(bytes_, kBlockBytes * set * returns_ + 2);
  }
  // The mean advance from one set to the next.
  double step() const { return step_; }
  std::uint16_t range(int block, int slot) const {
    return Load<std::uint16_t>(bytes_, SlotAt(block, slot));
  }
  std::uint8_t intensity(int block, int slot) const { return bytes_[SlotAt(block, slot) + 2]; }
  // Microseconds past the hour.
  std::int64_t stamp_us() const { return Load<std::uint32_t>(bytes_, kStampAt); }
  std::uint8_t product() const { return bytes_[kProductAt]; }

 private:
  explicit VelodynePacket(std::string_view bytes) : bytes_(bytes) {}

  std::string_view bytes_;
  int returns_ = 1;
  double step_ = 0;
};

// The NMEA sentence of a position packet, without its line end; empty if there is none.
std::string_view VelodyneSentence(std::string_view packet);

}  // namespace screeway
