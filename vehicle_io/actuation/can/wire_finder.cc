#include "vehicle_io/actuation/can/wire_finder.h"

#include <fmt/format.h>
#include <strings.h>

#include "common/input_error.h"
#include "common/io/words.h"

namespace screeway {

void RefuseKey(const std::string& key, const std::string& fault) {
  throw InputError(fmt::format("actuation.can.{} {}", key, fault));
}

Wire FindWire(const std::vector<DbcMessage>& dbc, const std::string& key, const std::string& name) {
  if (name.empty()) RefuseKey(key, "is missing");
  std::vector<std::string> names;
  std::vector<Wire> found;
  for (const DbcMessage& message : dbc) {
    for (const DbcSignal& signal : message.signals) {
      const Wire wire{&message, &signal};
      names.push_back(name.find('.') == std::string::npos ? signal.name : wire.Name());
      if (names.back() == name) found.push_back(wire);
    }
  }
  if (found.empty()) {
    RefuseKey(key, fmt::format(
                       "names '{}', which the DBC file does not have{}", name,
                       names.empty() ? "" : "; did you mean '" + NearestName(name, names) + "'?"));
  }
  const Wire wire = found[0];
  if (found.size() > 1) {
    RefuseKey(key, fmt::format("could mean {} or {}", wire.Name(), found[1].Name()));
  }
  if (wire.message->size > CanFrame::kMaxBytes) {
    RefuseKey(key, "names a message of more than 8 bytes, and CAN FD is not supported");
  }
  std::string trial(wire.message->size, '\0');
  wire.message->Write(*wire.signal, 0, trial);
  if (!wire.message->Read(*wire.signal, trial) || wire.signal->scale == 0) {
    RefuseKey(key, fmt::format("names {}, which lies outside its message, lacks its multiplexer "
                               "or has a scale of 0",
                               wire.Name()));
  }
  return wire;
}

CanFlag FindFlag(const std::vector<DbcMessage>& dbc, const std::string& key,
                 const std::string& text) {
  const std::size_t equals = text.find('=');
  const Wire wire = FindWire(dbc, key, Trimmed(text.substr(0, equals)));
  if (equals == std::string::npos) return {wire, std::nullopt};
  return {wire, FindRaw(wire, key, Trimmed(text.substr(equals + 1)))};
}

std::uint64_t FindRaw(const Wire& wire, const std::string& key, const std::string& text) {
  if (text.empty()) RefuseKey(key, "needs a value");
  if (const std::optional<double> number = ParseNumber(text)) {
    if (wire.signal->Holds(*number)) return wire.signal->RawOf(*number);
    RefuseKey(key, fmt::format("is {}, which is beyond the range of {}", text, wire.Name()));
  }
  std::vector<std::string> names;
  for (const auto& [raw, name] : wire.signal->value_names) {
    if (strcasecmp(Trimmed(name).c_str(), text.c_str()) == 0) return raw;
    names.push_back(name);
  }
  RefuseKey(key, fmt::format("is '{}', which is no value of {}; {}", text, wire.Name(),
                             names.empty() ? "write a number"
                                           : "did you mean '" + NearestName(text, names) + "'?"));
}

}  // namespace screeway
