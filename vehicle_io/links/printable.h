#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace screeway {

inline bool IsPrintableAscii(char letter) { return letter >= ' ' && letter <= '~'; }

// Makes text from a device or a file fit for a message: an unprintable byte becomes '?'.
inline std::string AsPrintableAscii(std::string_view bytes) {
  std::string text(bytes);
  std::ranges::replace_if(
      text, [](char letter) { return !IsPrintableAscii(letter); }, '?');
  return text;
}

}  // namespace screeway
