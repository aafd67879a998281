#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace screeway {

struct Datagram {
  double time_s = 0;         // The time of arrival.
  std::uint32_t source = 0;  // 0x7F000001 is 127.0.0.1.
  int port = 0;              // The destination port.
  std::string_view payload;
};

inline std::string AddressText(std::uint32_t address) {
  return fmt::format("{}.{}.{}.{}", address >> 24, address >> 16 & 255, address >> 8 & 255,
                     address & 255);
}

}  // namespace screeway
