#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "vehicle_io/lidar/imu_sample.h"
#include "vehicle_io/lidar/lidar_sweep.h"

namespace screeway {

// A Mid-360's packet of points or of IMU data, by the Livox LiDAR Communication Protocol 1.4.
struct LivoxPacket {
  enum Type : std::uint8_t { kImu, kMillimetres, kCentimetres, kSpherical };
  static constexpr int kPoints = 96;
  static constexpr std::size_t kTypeAt = 10;

  // Whether the header is a Mid-360's. The rest may be damaged.
  static bool LooksLike(std::string_view bytes);
  // Nothing if the bytes are damaged, or are not a packet of points or IMU data.
  static std::optional<LivoxPacket> Parse(std::string_view bytes);
  std::string Bytes() const;

  Type type = kMillimetres;
  std::uint16_t count = 0;  // One more in each packet of points; a new frame starts again at 0.
  double time_s = 0;        // The time of the first point.
  double span_s = 0;        // From the first point to the last.
  std::vector<LidarPoint> points;  // A ray without an echo is all zeros.
  ImuSample imu;
};

// The one command that is used, "parameter configuration", or the lidar's answer to it.
struct LivoxCommand {
  // Adds the port on which a lidar takes commands to an address that has none.
  static std::string WithLidarPort(const std::string& address) {
    return address.find(':') == std::string::npos ? address + ":56100" : address;
  }

  enum Key : std::uint16_t {
    kPointFormat = 0x00,
    kPointDestination = 0x06,
    kImuDestination = 0x07,
    kWorkMode = 0x1A,
    kImuEnabled = 0x1C,
  };
  static constexpr char kSampling = 1;

  // Nothing if the bytes are damaged, or are another command.
  static std::optional<LivoxCommand> Parse(std::string_view bytes);
  std::string Bytes() const;

  std::uint32_t sequence = 0;
  bool is_answer = false;
  std::map<std::uint16_t, std::string> settings = {};  // Only in a request.
  std::uint8_t result = 0;                             // Only in an answer; 0 is success.
  std::uint16_t refused_key = 0;
};

}  // namespace screeway
