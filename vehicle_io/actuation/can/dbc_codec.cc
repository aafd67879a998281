#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "vehicle_io/actuation/can/dbc.h"

namespace screeway {
namespace {

// The place in the frame of the signal's bit number `weight`. Place n is bit n % 8 of byte n / 8.
int PlaceOf(const DbcSignal& signal, int weight) {
  if (!signal.big_endian) return signal.start_bit + weight;
  // With the bits of each byte mirrored, a big-endian signal runs on without gaps.
  return ((signal.start_bit ^ 7) + signal.bit_count - 1 - weight) ^ 7;
}

std::uint64_t AllBits(const DbcSignal& signal) { return ~0ULL >> (64 - signal.bit_count); }

}  // namespace

std::size_t DbcSignal::BytesNeeded() const {
  return std::max(PlaceOf(*this, 0), PlaceOf(*this, bit_count - 1)) / 8 + 1;
}

std::uint64_t DbcSignal::ReadRaw(std::string_view data) const {
  std::uint64_t raw = 0;
  for (int weight = 0; weight < bit_count; ++weight) {
    const int place = PlaceOf(*this, weight);
    if ((data[place / 8] >> place % 8 & 1) != 0) raw |= 1ULL << weight;
  }
  return raw;
}

void DbcSignal::WriteRaw(std::uint64_t raw, std::string& data) const {
  for (int weight = 0; weight < bit_count; ++weight) {
    const int place = PlaceOf(*this, weight);
    const int bit = 1 << place % 8;
    char& byte = data[place / 8];
    byte = static_cast<char>((raw >> weight & 1) != 0 ? byte | bit : byte & ~bit);
  }
}

double DbcSignal::ValueOf(std::uint64_t raw) const {
  auto number = static_cast<double>(raw);
  if (is_float) {
    number = bit_count == 64 ? std::bit_cast<double>(raw)
                             : std::bit_cast<float>(static_cast<std::uint32_t>(raw));
  } else if (is_signed && raw >> (bit_count - 1) != 0) {
    number = static_cast<double>(static_cast<std::int64_t>(raw | ~AllBits(*this)));
  }
  return number * scale + offset;
}

std::uint64_t DbcSignal::RawOf(double value) const {
  if (std::isnan(value)) value = 0;
  if (min < max) value = std::clamp(value, min, max);
  const double number = scale == 0 ? 0 : (value - offset) / scale;
  if (is_float) {
    if (bit_count == 64) return std::bit_cast<std::uint64_t>(number);
    constexpr double kLargest = std::numeric_limits<float>::max();
    return std::bit_cast<std::uint32_t>(
        static_cast<float>(std::clamp(number, -kLargest, kLargest)));
  }
  const std::uint64_t top = AllBits(*this) >> (is_signed ? 1 : 0);
  const double whole = std::round(number);
  if (whole >= static_cast<double>(top)) return top;
  if (whole >= 0) return static_cast<std::uint64_t>(whole);
  if (!is_signed) return 0;
  const double least = -std::ldexp(1, bit_count - 1);
  return static_cast<std::int64_t>(std::max(whole, least)) & AllBits(*this);
}

bool DbcSignal::Holds(double value) const {
  const double rounding = is_float ? 1e-6 * std::abs(value) : 0.501 * std::abs(scale);
  return std::isfinite(value) && std::abs(ValueOf(RawOf(value)) - value) <= rounding;
}

std::uint64_t DbcSignal::CountAfter(std::uint64_t raw) const {
  if (min < max && raw == RawOf(max)) return RawOf(min);
  return (raw + 1) & AllBits(*this);
}

std::optional<std::uint64_t> DbcMessage::Read(const DbcSignal& signal,
                                              std::string_view data) const {
  if (signal.BytesNeeded() > data.size()) return std::nullopt;
  if (!signal.selected_by.empty()) {
    if (!signal.selector) return std::nullopt;
    const std::optional<std::uint64_t> page = Read(signals[*signal.selector], data);
    const auto selects = [&](auto range) { return range.first <= *page && *page <= range.second; };
    if (!page || std::ranges::none_of(signal.selected_by, selects)) return std::nullopt;
  }
  return signal.ReadRaw(data);
}

void DbcMessage::Write(const DbcSignal& signal, std::uint64_t raw, std::string& data) const {
  if (signal.BytesNeeded() > data.size()) return;
  if (signal.selector && !Read(signal, data)) {
    Write(signals[*signal.selector], signal.selected_by.front().first, data);
  }
  signal.WriteRaw(raw, data);
}

}  // namespace screeway
