// DBC files, which say where the signals lie in CAN frames.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace screeway {

// A raw value is the signal's bits, as they are in the frame.
struct DbcSignal {
  std::string name;
  int start_bit = 0;
  int bit_count = 1;
  bool big_endian = false;
  bool is_signed = false;
  bool is_float = false;
  double scale = 1;
  double offset = 0;
  double min = 0;  // There is no range unless min < max.
  double max = 0;
  std::map<std::uint64_t, std::string> value_names;
  // A multiplexed signal is present while the signal with the index `selector` in its message has a
  // raw value in one of the ranges of `selected_by`.
  std::optional<std::size_t> selector;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> selected_by;

  std::size_t BytesNeeded() const;
  // `data` must have at least BytesNeeded bytes.
  std::uint64_t ReadRaw(std::string_view data) const;
  void WriteRaw(std::uint64_t raw, std::string& data) const;

  double ValueOf(std::uint64_t raw) const;
  // The nearest raw value that the signal's range and bits allow. NaN is taken as 0.
  std::uint64_t RawOf(double value) const;
  // Whether the value is within the signal's range and bits, but for rounding.
  bool Holds(double value) const;
  // What a rolling counter shows next.
  std::uint64_t CountAfter(std::uint64_t raw) const;
};

struct DbcMessage {
  std::string name;
  std::uint32_t id = 0;
  bool extended = false;
  std::size_t size = 0;
  std::vector<DbcSignal> signals;

  // The raw value of one of the message's signals; nothing if the frame is too short or its
  // multiplexer selects other signals.
  std::optional<std::uint64_t> Read(const DbcSignal& signal, std::string_view data) const;
  // Sets the signal's selectors too. What does not fit in `data` is left out.
  void Write(const DbcSignal& signal, std::uint64_t raw, std::string& data) const;
};

// Takes UTF-8, UTF-16 or any 8-bit code page, and skips what does not bear on the frames. Throws
// InputError, naming `source` and the line.
std::vector<DbcMessage> ParseDbc(std::string_view bytes, const std::string& source);

}  // namespace screeway
