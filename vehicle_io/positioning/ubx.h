#pragma once

#include "vehicle_io/positioning/nmea_sentence.h"

namespace screeway {

// Finds u-blox's NAV-PVT, NAV-RELPOSNED and NAV-ATT among any other bytes.
class UbxDecoder {
 public:
  // The report of the message that ends with this byte. Its time of day is UTC, as in NMEA.
  std::optional<NmeaReport> Push(char byte);

  // The number of messages whose checksum was wrong.
  std::size_t damaged() const { return damaged_; }

 private:
  NmeaReport Parse(NmeaType type, std::string_view payload);

  // The last bytes. Each message is looked for where it would have begun, so that a false start in
  // other data cannot swallow one.
  std::string recent_;
  std::size_t damaged_ = 0;
  double leap_s_ = 18;  // GPS time less UTC, until a NAV-PVT tells it.
};

// A whole message of any class and id.
std::string UbxFrame(std::uint8_t message_class, std::uint8_t id, std::string_view payload);

// NAV-PVT, NAV-ATT, or the NAV-RELPOSNED of a moving base. The device's time is taken as UTC
// seconds since 1970, and the fix must have what the message holds.
std::string WriteUbx(NmeaType type, const Fix& fix);

}  // namespace screeway
