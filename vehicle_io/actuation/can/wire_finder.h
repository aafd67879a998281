#pragma once

#include "vehicle_io/actuation/can/signal_boxes.h"

namespace screeway {

// These functions turn what the user wrote under actuation.can.KEY into the DBC's terms. Each
// throws an InputError that names the key and, for a name, suggests the nearest.

[[noreturn]] void RefuseKey(const std::string& key, const std::string& fault);

// `name` is MESSAGE.SIGNAL, or SIGNAL if no other signal has its name.
Wire FindWire(const std::vector<DbcMessage>& dbc, const std::string& key, const std::string& name);
// `text` is a name, or NAME = VALUE.
CanFlag FindFlag(const std::vector<DbcMessage>& dbc, const std::string& key,
                 const std::string& text);
// `text` is a number within the signal's range, or the name of a value.
std::uint64_t FindRaw(const Wire& wire, const std::string& key, const std::string& text);

}  // namespace screeway
