// Little-endian numbers in strings of bytes.
#pragma once

#include <bit>
#include <cstring>
#include <string>
#include <string_view>

namespace screeway {

static_assert(std::endian::native == std::endian::little);

// The caller has checked that the bytes are there.
template <class Number>
Number Load(std::string_view bytes, std::size_t offset) {
  Number value;
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

template <class Number>
void Store(std::string& bytes, std::size_t offset, Number value) {
  std::memcpy(bytes.data() + offset, &value, sizeof value);
}

template <class Number>
void Append(std::string& bytes, Number value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

}  // namespace screeway
