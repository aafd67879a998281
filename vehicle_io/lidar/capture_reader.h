#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "vehicle_io/lidar/datagram.h"
#include "vehicle_io/lidar/ip_fragments.h"

struct pcap;

namespace screeway {

// Whether a file with these first bytes is pcap or pcapng. Four bytes are enough.
bool IsCapture(std::string_view first_bytes);

// Streams the whole UDP datagrams, over IPv4, of a pcap or pcapng file.
class CaptureReader {
 public:
  // Throws InputError.
  explicit CaptureReader(const std::filesystem::path& file);

  // The datagram's time is in seconds since 1970, by the capturing computer. Its payload is valid
  // until the next call.
  std::optional<Datagram> Next();

  // Why reading ended before the end of the file; empty if it did not.
  const std::string& warning() const { return warning_; }
  // Datagrams of which the capture kept only the start.
  std::int64_t clipped() const { return clipped_; }

 private:
  std::optional<Datagram> Unpack(std::string_view ip, double time_s);

  std::string name_;
  std::unique_ptr<pcap, void (*)(pcap*)> capture_;
  IpFragments fragments_;
  std::string reassembled_;
  std::int64_t records_ = 0;
  std::int64_t clipped_ = 0;
  std::string warning_;
};

}  // namespace screeway
