#include "vehicle_io/clouds/cdr_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/input_error.h"

namespace screeway {

CdrReader::CdrReader(std::string_view message, RosEncoding encoding) : body_(message) {
  if (encoding == RosEncoding::kRos1) return;
  constexpr std::size_t kPrefixBytes = 4;
  constexpr int kVersion1 = 0;
  constexpr int kVersion2 = 6;
  const int version = message.size() >= kPrefixBytes && message[0] == 0 ? message[1] & ~1 : -1;
  if (version != kVersion1 && version != kVersion2) throw InputError("not plain CDR");
  prefix_bytes_ = kPrefixBytes;
  body_.remove_prefix(kPrefixBytes);
  big_endian_ = (message[1] & 1) == 0;
  max_alignment_ = version == kVersion2 ? 4 : 8;
}

void CdrReader::SkipDoubles(int count) {
  for (; count > 0; --count) Double();
}

std::string_view CdrReader::Bytes() { return Next(Unsigned(4)); }

std::string_view CdrReader::Text() {
  const std::string_view text = Bytes();
  return text.substr(0, text.find('\0'));
}

double CdrReader::Take(char kind, std::size_t size) {
  const std::size_t alignment = std::min(size, max_alignment_);
  Next((alignment - at_ % alignment) % alignment);
  return Scalar{size, kind, big_endian_}.At(Next(size), 0);
}

std::string_view CdrReader::Next(std::size_t size) {
  if (size > body_.size() - at_) {
    throw InputError(
        fmt::format("offset {}: the message ends within a field", prefix_bytes_ + at_));
  }
  at_ += size;
  return body_.substr(at_ - size, size);
}

}  // namespace screeway
