// MAVLink's framing. It writes version 2, and reads versions 1 and 2.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "vehicle_io/actuation/mavlink/messages.h"

namespace screeway::mavlink {

struct Packet {
  std::uint8_t system = 0;
  std::uint8_t component = 0;
  std::uint8_t sequence = 0;
  Message message;
};

std::string Encode(const Packet& packet);

// Takes a stream in pieces of any size. Skips damaged and unknown messages, and checks no
// signature.
class Decoder {
 public:
  std::vector<Packet> Feed(std::string_view bytes);

 private:
  // Returns how many bytes it has consumed; 0 if more must come first.
  std::size_t Take(std::string_view bytes, std::vector<Packet>& packets);

  std::string pending_;
  bool in_step_ = false;  // The last bytes consumed were a whole frame.
};

}  // namespace screeway::mavlink
