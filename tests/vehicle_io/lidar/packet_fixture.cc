#include "tests/vehicle_io/lidar/packet_fixture.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

namespace screeway {
namespace {

std::string Little(std::uint64_t value, int size) {
  std::string bytes;
  for (int index = 0; index < size; ++index) bytes += static_cast<char>(value >> 8 * index);
  return bytes;
}

std::string Big(std::uint64_t value, int size) {
  const std::string bytes = Little(value, size);
  return {bytes.rbegin(), bytes.rend()};
}

std::string Block(int type, std::string body) {
  body.resize((body.size() + 3) / 4 * 4);
  return Little(type, 4) + Little(body.size() + 12, 4) + body + Little(body.size() + 12, 4);
}

// Every flag above the range is set, and the intensities are 40 and 20.
std::string Pixel(const std::string& profile, std::uint64_t eighths) {
  const auto has = [&](const char* part) { return profile.find(part) != std::string::npos; };
  if (has("RNG15")) {
    const std::string first = Little(eighths | 0x8000, 2) + Little(40, 2);
    return first + (has("DUAL") ? Little((eighths + 100) | 0x8000, 2) + Little(20, 2)
                                : std::string(has("ZONE") ? 4 : 0, '\0'));
  }
  if (has("DUAL")) {
    return Little(8 * eighths | 0x28F80000, 4) + Little((8 * eighths + 800) | 0x14F80000, 4) +
           std::string(has("RGB") ? 12 : 8, '\0');
  }
  if (has("RGB")) return Little(8 * eighths | 0x28F80000, 4) + std::string(12, '\0');
  return Little(8 * eighths | (profile == "LEGACY" ? 0xFFF00000 : 0xFFF80000), 4) + Little(40, 8);
}

bool InWindow(const FakeOuster& ouster, int column) {
  return (column - ouster.window_first + 64) % 64 <=
         (ouster.window_last - ouster.window_first + 64) % 64;
}

}  // namespace

std::vector<std::string> FakeVelodyne::Packets(int count) const {
  std::vector<std::string> packets(count);
  const int returns = dual ? 2 : 1;
  for (int index = 0; index < count; ++index) {
    const double first_us = index * block_period_us * 12 / returns;
    for (int block = 0; block < 12; ++block) {
      const int set = block / returns;
      const double turns = 1e-6 * (first_us + set * block_period_us) * rate_hz;
      packets[index] +=
          "\xFF\xEE" + Little(std::llround(100 * start_deg + 36000 * turns) % 36000, 2);
      for (int slot = 0; slot < 32; ++slot)
        packets[index] += Little(5000 + slot, 2) + Little(slot, 1);
    }
    packets[index] += Little(std::llround(start_us + first_us) % 3'600'000'000, 4) +
                      Little(dual ? 0x39 : 0x37, 1) + Little(product, 1);
  }
  return packets;
}

void SetEcho(std::string& velodyne_packet, int block, int slot, int range, int intensity) {
  velodyne_packet.replace(100 * block + 4 + 3 * slot, 3, Little(range, 2) + Little(intensity, 1));
}

std::string PositionPacket(const std::string& sentence) {
  return std::string(512, '\0').replace(206, sentence.size() + 2, sentence + "\r\n");
}

std::string FakeOuster::Json(bool nested) const {
  nlohmann::json json;
  const auto section = [&](const char* name) -> nlohmann::json& {
    return nested ? json[name] : json;
  };
  for (int beam = 0; beam < 16; ++beam) {
    section("beam_intrinsics")["beam_altitude_angles"].push_back(8 - beam);
    section("beam_intrinsics")["beam_azimuth_angles"].push_back(beam % 2 * 11.25);
  }
  section("config_params")["lidar_mode"] = "64x10";
  section("sensor_info")["prod_sn"] = std::to_string(serial);
  nlohmann::json& format = json[nested ? "lidar_data_format" : "data_format"];
  format["column_window"] = {window_first, window_last};
  if (columns_per_packet != 16) format["columns_per_packet"] = columns_per_packet;
  if (profile != "LEGACY") format["udp_profile_lidar"] = profile;
  return json.dump(1);
}

std::string FakeOuster::Packet(std::uint32_t frame, int index) const {
  const bool legacy = profile == "LEGACY";
  std::string bytes = profile.starts_with("FUSA")
                          ? Little(1, 4) + Little(frame, 4) + Little(0, 3) + Little(serial, 5)
                          : Little(1, 2) + Little(frame, 2) + Little(0, 3) + Little(serial, 5);
  bytes.resize(legacy ? 0 : 32);
  for (int column = columns_per_packet * index; column < columns_per_packet * (index + 1);
       ++column) {
    const bool valid = InWindow(*this, column);
    bytes += Little((std::uint64_t{64} * frame + column) * 1'562'500, 8) + Little(column, 2);
    bytes += legacy ? Little(frame, 2) + Little(0, 4) : Little(valid ? 1 : 0, 2);
    for (int beam = 0; beam < 16; ++beam)
      bytes += Pixel(profile, valid ? 1000 + 16 * column + beam : 0);
    if (legacy) bytes += Little(valid ? 0xFFFFFFFF : 0, 4);
  }
  return bytes + std::string(legacy ? 0 : 32, '\0');
}

std::vector<std::string> FakeOuster::Frames(std::uint32_t first, int count) const {
  std::vector<std::string> packets;
  const int in_frame = 64 / columns_per_packet;
  for (int packet = 0; packet < in_frame * count; ++packet) {
    bool sent = false;
    for (int column = 0; column < columns_per_packet; ++column)
      sent = sent || InWindow(*this, packet % in_frame * columns_per_packet + column);
    if (sent) packets.push_back(Packet(first + packet / in_frame, packet % in_frame));
  }
  return packets;
}

std::string Udp(const std::string& payload, int port) {
  return Big(4000, 2) + Big(port, 2) + Big(payload.size() + 8, 2) + Big(0, 2) + payload;
}

std::string Ip(const std::string& content, int host, int id, int fragment) {
  return Big(0x4500, 2) + Big(content.size() + 20, 2) + Big(id, 2) + Big(fragment, 2) +
         Big(0x40110000, 4) + Big(0xC0000200 + host, 4) + Big(0xC00002FF, 4) + content;
}

std::vector<std::string> Fragments(const std::string& udp, int id, std::size_t size) {
  std::vector<std::string> frames;
  for (std::size_t at = 0; at < udp.size(); at += size) {
    const int more = at + size < udp.size() ? 0x2000 : 0;
    frames.push_back(Ethernet(Ip(udp.substr(at, size), 1, id, more | static_cast<int>(at / 8))));
  }
  return frames;
}

std::string Ethernet(const std::string& ip, const std::vector<int>& vlan_tags) {
  std::string frame(12, '\2');
  for (const int tag : vlan_tags) frame += Big(tag, 2) + Big(7, 2);
  frame += Big(0x0800, 2) + ip;
  frame.resize(std::max<std::size_t>(frame.size(), 60));
  return frame;
}

std::string Pcap(const std::vector<std::string>& frames, const CaptureStyle& style) {
  const auto number = style.big_endian ? Big : Little;
  std::string file = number(style.nanoseconds ? 0xA1B23C4D : 0xA1B2C3D4, 4) + number(2, 2) +
                     number(4, 2) + number(0, 8) + number(262144, 4) + number(style.link_type, 4);
  for (std::size_t index = 0; index < frames.size(); ++index) {
    const std::size_t ms = 1'000'250 + index;
    file += number(ms / 1000, 4) + number(ms % 1000 * (style.nanoseconds ? 1'000'000 : 1000), 4) +
            number(frames[index].size(), 4) + number(frames[index].size(), 4) + frames[index];
  }
  return file;
}

std::string Pcapng(const std::vector<std::string>& frames) {
  std::string file =
      Block(0x0A0D0D0A, Little(0x1A2B3C4D, 4) + Little(1, 4) + Little(UINT64_MAX, 8)) +
      Block(1, Little(1, 4) + Little(262144, 4));
  for (std::size_t index = 0; index < frames.size(); ++index) {
    const std::string size = Little(frames[index].size(), 4);
    std::string body = Little(0, 8) + Little(1'000'250'000 + 1000 * index, 4);
    file += Block(6, body.append(size).append(size).append(frames[index]));
  }
  return file;
}

std::vector<std::string> OnEthernet(const std::vector<std::string>& payloads, int port, int host) {
  std::vector<std::string> frames = payloads;
  for (std::string& frame : frames) frame = Ethernet(Ip(Udp(frame, port), host));
  return frames;
}

}  // namespace screeway
