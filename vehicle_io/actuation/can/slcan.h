// slcan: CAN frames as lines of text on a serial line.
#pragma once

#include <optional>
#include <string_view>

#include "vehicle_io/actuation/can/bus.h"

namespace screeway {

// The frame's line, with its carriage return.
std::string SlcanLine(const CanFrame& frame);
// Nothing for a line that is damaged or is no data frame.
std::optional<CanFrame> ParseSlcanLine(std::string_view line);
// The line that sets this bit rate. Throws InputError if there is none.
std::string SlcanBitrate(unsigned bitrate_kbit_s);

// Appends `bytes` to `pending`, and takes the whole lines out of it.
std::vector<std::string> TakeSlcanLines(std::string& pending, std::string_view bytes);

}  // namespace screeway
