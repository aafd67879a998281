#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "vehicle_io/links/link.h"

namespace screeway {

// A data frame of classic CAN.
struct CanFrame {
  static constexpr std::size_t kMaxBytes = 8;

  std::uint32_t id = 0;
  bool extended = false;
  std::string data;

  bool operator==(const CanFrame&) const = default;
};

// Like a Link, a CanBus never blocks, and reopens a device that returns.
class CanBus {
 public:
  virtual ~CanBus() = default;

  virtual std::vector<CanFrame> Receive(double now_s) = 0;
  virtual void Send(double now_s, const std::vector<CanFrame>& frames) = 0;
  virtual const Link& link() const = 0;
  // Why no frames can pass; empty if they can.
  virtual std::string Trouble() const { return link().Trouble(); }
};

// socketcan:INTERFACE, or slcan: before an address for OpenLink. Throws InputError for any other.
std::unique_ptr<CanBus> OpenCanBus(const std::string& address, unsigned bitrate_kbit_s);

// Throws InputError for a bit rate that slcan does not have.
std::unique_ptr<CanBus> OpenSlcan(std::unique_ptr<Link> link, unsigned bitrate_kbit_s);
// `link` carries the kernel's can_frame structs.
std::unique_ptr<CanBus> OpenSocketCan(std::unique_ptr<Link> link);

}  // namespace screeway
