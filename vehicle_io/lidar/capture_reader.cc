#include "vehicle_io/lidar/capture_reader.h"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <pcap/pcap.h>

#include <algorithm>
#include <array>

#include "common/input_error.h"
#include "common/io/bytes.h"
#include "common/io/files.h"

namespace screeway {
namespace {

constexpr std::size_t kIpHeader = 20;
constexpr std::size_t kUdpHeader = 8;
constexpr std::uint16_t kEtherTypeIp = 0x0800;
constexpr std::array<std::uint16_t, 3> kVlanTags = {0x8100, 0x88A8, 0x9100};

struct Framing {
  int type;
  std::size_t header_bytes;
  std::optional<std::size_t> ether_type_at;
};

constexpr std::array<Framing, 7> kFramings = {{{DLT_EN10MB, 14, 12},
                                               {DLT_LINUX_SLL, 16, 14},
                                               {DLT_LINUX_SLL2, 20, 0},
                                               {DLT_NULL, 4, {}},
                                               {DLT_LOOP, 4, {}},
                                               {DLT_RAW, 0, {}},
                                               {DLT_IPV4, 0, {}}}};

const Framing* FindFraming(int type) {
  const auto* framing = std::ranges::find(kFramings, type, &Framing::type);
  return framing == kFramings.end() ? nullptr : framing;
}

std::uint16_t Big16(std::string_view bytes, std::size_t at) {
  return ntohs(Load<std::uint16_t>(bytes, at));
}

std::uint32_t Big32(std::string_view bytes, std::size_t at) {
  return ntohl(Load<std::uint32_t>(bytes, at));
}

// The IPv4 packet in a link-layer frame; empty if the frame holds something else.
std::string_view IpPacketOf(std::string_view frame, const Framing& framing) {
  if (frame.size() < framing.header_bytes) return {};
  std::uint16_t type = framing.ether_type_at ? Big16(frame, *framing.ether_type_at) : kEtherTypeIp;
  frame.remove_prefix(framing.header_bytes);
  while (std::ranges::count(kVlanTags, type) > 0 && frame.size() >= 4) {
    type = Big16(frame, 2);
    frame.remove_prefix(4);
  }
  return type == kEtherTypeIp ? frame : std::string_view();
}

}  // namespace

bool IsCapture(std::string_view first_bytes) {
  // pcap in microseconds and in nanoseconds, and pcapng.
  constexpr std::array<std::uint32_t, 3> kMagics = {0xA1B2C3D4, 0xA1B23C4D, 0x0A0D0D0A};
  return first_bytes.size() >= 4 && std::ranges::any_of(kMagics, [&](std::uint32_t magic) {
           return magic == Big32(first_bytes, 0) || magic == Load<std::uint32_t>(first_bytes, 0);
         });
}

CaptureReader::CaptureReader(const std::filesystem::path& file)
    : name_(file.string()), capture_(nullptr, pcap_close) {
  RequireFile(file);
  std::array<char, PCAP_ERRBUF_SIZE> cause{};
  capture_.reset(pcap_open_offline_with_tstamp_precision(absolute(file).c_str(),
                                                         PCAP_TSTAMP_PRECISION_NANO, cause.data()));
  if (!capture_) {
    throw InputError(fmt::format("{}: cannot be read as pcap or pcapng: {}", name_, cause.data()));
  }
  if (const int type = pcap_datalink(capture_.get()); FindFraming(type) == nullptr) {
    throw InputError(
        fmt::format("{}: its link type is {}; capture on the sensor's Ethernet interface", name_,
                    pcap_datalink_val_to_description_or_dlt(type)));
  }
}

std::optional<Datagram> CaptureReader::Next() {
  const Framing& framing = *FindFraming(pcap_datalink(capture_.get()));
  while (warning_.empty()) {
    pcap_pkthdr* header = nullptr;
    const u_char* data = nullptr;
    const int result = pcap_next_ex(capture_.get(), &header, &data);
    if (result == PCAP_ERROR) {
      warning_ = fmt::format("{}: cut off or damaged after record {}: {}", name_, records_,
                             pcap_geterr(capture_.get()));
    }
    if (result != 1) break;
    ++records_;
    const double time_s =
        static_cast<double>(header->ts.tv_sec) + 1e-9 * static_cast<double>(header->ts.tv_usec);
    const std::string_view frame(reinterpret_cast<const char*>(data), header->caplen);
    if (auto datagram = Unpack(IpPacketOf(frame, framing), time_s)) return datagram;
  }
  return std::nullopt;
}

std::optional<Datagram> CaptureReader::Unpack(std::string_view ip, double time_s) {
  if (ip.size() < kIpHeader || ip[0] >> 4 != 4 || ip[9] != IPPROTO_UDP) return std::nullopt;
  const std::size_t header = std::size_t{4} * (ip[0] & 15);
  if (header < kIpHeader || header > ip.size()) return std::nullopt;
  const std::uint32_t source = Big32(ip, 12);
  const std::size_t offset = std::size_t{8} * (Big16(ip, 6) & 0x1FFF);
  const bool last = (Big16(ip, 6) & 0x2000) == 0;
  std::string_view udp = ip.substr(header);
  // Only a fragment needs the IP length, which some Velodynes misstate in their position packets.
  if (offset > 0 || !last) {
    const std::size_t length = Big16(ip, 2);
    if (length > ip.size() && offset == 0) ++clipped_;
    if (length > ip.size() || length <= header) return std::nullopt;
    auto whole = fragments_.Add({source, Big32(ip, 16), Big16(ip, 4)}, offset, last,
                                udp.substr(0, length - header), time_s);
    if (!whole) return std::nullopt;
    udp = reassembled_ = std::move(*whole);
  }
  if (udp.size() < kUdpHeader || Big16(udp, 4) > udp.size()) {
    ++clipped_;
    return std::nullopt;
  }
  if (Big16(udp, 4) < kUdpHeader) return std::nullopt;
  return Datagram{time_s, source, Big16(udp, 2), udp.substr(0, Big16(udp, 4)).substr(kUdpHeader)};
}

}  // namespace screeway
