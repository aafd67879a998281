// The numbers of u-blox's UBX protocol that the decoder and the writer share.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "vehicle_io/positioning/nmea_sentence.h"

namespace screeway::ubx {

inline constexpr std::string_view kSync = "\xB5\x62";
inline constexpr std::uint8_t kNav = 1;
inline constexpr std::size_t kFramingBytes = 8;
inline constexpr double kAngleUnitDeg = 1e-5;

struct Layout {
  NmeaType type;
  std::uint8_t id;
  std::size_t size;
};

// The newest version of each message comes first.
inline constexpr std::array<Layout, 5> kLayouts = {{{NmeaType::kNavPvt, 0x07, 92},
                                                    {NmeaType::kNavPvt, 0x07, 84},
                                                    {NmeaType::kNavRelPosNed, 0x3C, 64},
                                                    {NmeaType::kNavRelPosNed, 0x3C, 40},
                                                    {NmeaType::kNavAtt, 0x05, 32}}};

// NAV-PVT's flags.
inline constexpr unsigned kFixOk = 1, kDifferential = 2, kHasHeading = 32, kFloat = 64,
                          kFixed = 128;
// NAV-RELPOSNED's flags.
inline constexpr unsigned kVectorValid = 4, kVectorFixed = 16, kBaseMoves = 32, kHeadingValid = 256;

}  // namespace screeway::ubx
