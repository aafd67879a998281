// Packets and captures made from the formats' descriptions, with none of the product's code.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace screeway {

// Slot j of every block is at 5000 + j units, with intensity j.
struct FakeVelodyne {
  double block_period_us = 110.592;
  int product = 0x22;
  double rate_hz = 10;
  bool dual = false;
  double start_us = 1000;
  double start_deg = 90;

  std::vector<std::string> Packets(int count) const;
};

void SetEcho(std::string& velodyne_packet, int block, int slot, int range, int intensity);
std::string PositionPacket(const std::string& sentence);

// 16 beams and 64 columns, so that a frame is 4 packets. Beam b is at 8 - b degrees, and the odd
// ones lead by two columns. The range is 8 * (1000 + 16 * column + b) mm, and a second echo's is
// 800 more.
struct FakeOuster {
  std::string profile = "RNG19_RFL8_SIG16_NIR16";
  std::uint64_t serial = 122000000007;
  int window_first = 0;
  int window_last = 63;
  int columns_per_packet = 16;

  std::string Json(bool nested = false) const;
  std::string Packet(std::uint32_t frame, int index) const;
  // The frames' packets that have a column in the azimuth window.
  std::vector<std::string> Frames(std::uint32_t first, int count) const;
};

std::string Udp(const std::string& payload, int port);
// `fragment` is the field of flags and offset. The source is 192.0.2.`host`.
std::string Ip(const std::string& content, int host = 1, int id = 0, int fragment = 0);
std::vector<std::string> Fragments(const std::string& udp, int id, std::size_t size);
std::string Ethernet(const std::string& ip, const std::vector<int>& vlan_tags = {});

struct CaptureStyle {
  int link_type = 1;
  bool nanoseconds = false;
  bool big_endian = false;
};

// Frame n is at 1000.25 + n / 1000 s.
std::string Pcap(const std::vector<std::string>& frames, const CaptureStyle& style = {});
std::string Pcapng(const std::vector<std::string>& frames);
std::vector<std::string> OnEthernet(const std::vector<std::string>& payloads, int port,
                                    int host = 1);

}  // namespace screeway
