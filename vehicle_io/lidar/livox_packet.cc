#include "vehicle_io/lidar/livox_packet.h"

#include <zlib.h>

#include "common/geometry.h"
#include "common/io/bytes.h"

namespace screeway {
namespace {

constexpr std::size_t kHeaderBytes = 36;
constexpr std::size_t kTimeAt = 28;
constexpr std::array<std::size_t, 4> kSampleBytes = {24, 14, 8, 10};  // By the packet's type.
constexpr double kSpanUnitSeconds = 1e-7;

constexpr std::size_t kCommandHeaderBytes = 24;
constexpr std::size_t kHeaderCrcAt = 18;
constexpr char kCommandStart = '\xAA';
constexpr std::uint16_t kConfigure = 0x0100;

std::uint32_t Crc32(std::string_view bytes) {
  return crc32(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

// CRC-16/CCITT-FALSE.
std::uint16_t Crc16(std::string_view bytes) {
  unsigned crc = 0xFFFF;
  for (const unsigned char byte : bytes) {
    crc ^= byte << 8U;
    for (int bit = 0; bit < 8; ++bit) crc = crc << 1U ^ ((crc & 0x8000U) != 0 ? 0x1021U : 0);
  }
  return static_cast<std::uint16_t>(crc);
}

template <class Whole>
LidarPoint CartesianPoint(std::string_view sample, float unit_m) {
  const auto [x, y, z] = Load<std::array<Whole, 3>>(sample, 0);
  return {unit_m * static_cast<float>(x), unit_m * static_cast<float>(y),
          unit_m * static_cast<float>(z), Load<std::uint8_t>(sample, 3 * sizeof(Whole))};
}

template <class Whole>
void AppendCartesian(const LidarPoint& point, float unit_m, std::string& bytes) {
  for (const float metres : {point.x_m, point.y_m, point.z_m})
    Append(bytes, static_cast<Whole>(std::lround(metres / unit_m)));
  Append(bytes, std::array<std::uint8_t, 2>{point.intensity, 0});
}

LidarPoint SphericalPoint(std::string_view sample) {
  const Vec2 up_and_out = 1e-3 * Load<std::uint32_t>(sample, 0) *
                          Direction(Radians(0.01 * Load<std::uint16_t>(sample, 4)));
  const Vec2 plan = up_and_out.y * Direction(Radians(0.01 * Load<std::uint16_t>(sample, 6)));
  return {static_cast<float>(plan.x), static_cast<float>(plan.y), static_cast<float>(up_and_out.x),
          Load<std::uint8_t>(sample, 8)};
}

}  // namespace

bool LivoxPacket::LooksLike(std::string_view bytes) {
  if (bytes.size() <= kHeaderBytes || bytes[0] != 0) return false;
  const auto type = Load<std::uint8_t>(bytes, kTypeAt);
  return Load<std::uint16_t>(bytes, 1) == bytes.size() && type < kSampleBytes.size() &&
         kHeaderBytes + Load<std::uint16_t>(bytes, 5) * kSampleBytes[type] == bytes.size();
}

std::optional<LivoxPacket> LivoxPacket::Parse(std::string_view bytes) {
  if (!LooksLike(bytes) || Load<std::uint32_t>(bytes, 24) != Crc32(bytes.substr(kTimeAt)))
    return std::nullopt;
  LivoxPacket packet;
  packet.type = Load<Type>(bytes, kTypeAt);
  packet.count = Load<std::uint16_t>(bytes, 7);
  packet.time_s = 1e-9 * static_cast<double>(Load<std::uint64_t>(bytes, kTimeAt));
  packet.span_s = kSpanUnitSeconds * Load<std::uint16_t>(bytes, 3);
  if (packet.type == kImu) {
    packet.imu = {packet.time_s, 0, Load<std::array<float, 3>>(bytes, kHeaderBytes),
                  Load<std::array<float, 3>>(bytes, kHeaderBytes + 12)};
    return packet;
  }
  for (std::size_t at = kHeaderBytes; at < bytes.size(); at += kSampleBytes[packet.type]) {
    const std::string_view sample = bytes.substr(at);
    packet.points.push_back(
        packet.type == kMillimetres   ? CartesianPoint<std::int32_t>(sample, 1e-3F)
        : packet.type == kCentimetres ? CartesianPoint<std::int16_t>(sample, 1e-2F)
                                      : SphericalPoint(sample));
  }
  return packet;
}

// Points are written in one of the two Cartesian formats.
std::string LivoxPacket::Bytes() const {
  std::string bytes(kHeaderBytes, '\0');
  if (type == kImu) {
    Append(bytes, imu.turn_rates_rad_s);
    Append(bytes, imu.acceleration_g);
  }
  for (const LidarPoint& point : points) {
    if (type == kMillimetres) AppendCartesian<std::int32_t>(point, 1e-3F, bytes);
    if (type == kCentimetres) AppendCartesian<std::int16_t>(point, 1e-2F, bytes);
  }
  Store<std::uint16_t>(bytes, 1, bytes.size());
  Store<std::uint16_t>(bytes, 3,
                       std::min(std::lround(span_s / kSpanUnitSeconds), long{UINT16_MAX}));
  Store<std::uint16_t>(bytes, 5, (bytes.size() - kHeaderBytes) / kSampleBytes[type]);
  Store(bytes, 7, count);
  Store(bytes, kTypeAt, type);
  Store<std::uint64_t>(bytes, kTimeAt, std::llround(1e9 * time_s));
  Store(bytes, 24, Crc32(std::string_view{bytes}.substr(kTimeAt)));
  return bytes;
}

std::optional<LivoxCommand> LivoxCommand::Parse(std::string_view bytes) {
  if (bytes.size() < kCommandHeaderBytes + 3 || bytes[0] != kCommandStart ||
      Load<std::uint16_t>(bytes, kHeaderCrcAt) != Crc16(bytes.substr(0, kHeaderCrcAt)) ||
      Load<std::uint16_t>(bytes, 8) != kConfigure) {
    return std::nullopt;
  }
  std::string_view data = bytes.substr(0, Load<std::uint16_t>(bytes, 2));
  if (data.size() < kCommandHeaderBytes + 3) return std::nullopt;
  data.remove_prefix(kCommandHeaderBytes);
  if (Load<std::uint32_t>(bytes, 20) != Crc32(data)) return std::nullopt;
  LivoxCommand command{Load<std::uint32_t>(bytes, 4), bytes[10] != 0};
  if (command.is_answer) {
    command.result = Load<std::uint8_t>(data, 0);
    command.refused_key = Load<std::uint16_t>(data, 1);
    return command;
  }
  for (std::size_t at = 4; at + 4 <= data.size(); at += 4 + Load<std::uint16_t>(data, at + 2)) {
    command.settings[Load<std::uint16_t>(data, at)] =
        data.substr(at + 4, Load<std::uint16_t>(data, at + 2));
  }
  return command;
}

std::string LivoxCommand::Bytes() const {
  std::string data;
  if (is_answer) {
    Append(data, result);
    Append(data, refused_key);
  } else {
    Append<std::uint32_t>(data, settings.size());
    for (const auto& [key, value] : settings) {
      Append(data, key);
      Append<std::uint16_t>(data, value.size());
      data += value;
    }
  }
  std::string bytes(kCommandHeaderBytes, '\0');
  bytes[0] = kCommandStart;
  Store<std::uint16_t>(bytes, 2, kCommandHeaderBytes + data.size());
  Store(bytes, 4, sequence);
  Store(bytes, 8, kConfigure);
  bytes[10] = bytes[11] = static_cast<char>(is_answer);
  Store(bytes, kHeaderCrcAt, Crc16(std::string_view{bytes}.substr(0, kHeaderCrcAt)));
  Store(bytes, 20, Crc32(data));
  return bytes + data;
}

}  // namespace screeway
