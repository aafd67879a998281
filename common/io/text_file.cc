#include "common/io/text_file.h"

#include <iconv.h>

#include <algorithm>
#include <bit>
#include <cstdint>

namespace screeway {
namespace {

// Checks only the pattern of lead and continuation bytes, which is enough to rule out a code page.
bool IsUtf8(std::string_view bytes) {
  int owed = 0;
  for (const unsigned char byte : bytes) {
    const int ones = std::countl_one(byte);
    if ((ones == 1) != (owed > 0) || ones > 4) return false;
    owed = std::max(ones == 1 ? owed - 1 : ones - 1, 0);
  }
  return owed == 0;
}

const char* EncodingOf(const std::string& bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32";
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return "UTF-16";
  if (bytes.size() > 1 && bytes[0] == 0) return "UTF-16BE";
  if (bytes.size() > 1 && bytes[1] == 0) return "UTF-16LE";
  // If the code page is really another, only a name is garbled, or a symbol that the parser
  // refuses.
  return IsUtf8(bytes) ? "UTF-8" : "WINDOWS-1252";
}

std::string ToUtf8(std::string bytes) {
  iconv_t converter = iconv_open("UTF-8", EncodingOf(bytes));
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return bytes;
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  // A byte that cannot be converted becomes '?', so that no number is changed unnoticed.
  while (iconv(converter, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1) &&
         out_left > 0) {
    *out++ = '?';
    --out_left;
    ++in;
    --in_left;
  }
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace

std::string DecodeText(std::string bytes) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  std::string text = ToUtf8(std::move(bytes));
  while (text.starts_with(kByteOrderMark)) text.erase(0, kByteOrderMark.size());
  if (text.ends_with('\x1A')) text.pop_back();
  // Carriage returns before a line feed are dropped; any other becomes a line feed.
  bool before_feed = false;
  for (auto letter = text.rbegin(); letter != text.rend(); ++letter) {
    if (*letter != '\r') before_feed = *letter == '\n';
    if (*letter == '\r' && !before_feed) *letter = '\n';
  }
  std::erase(text, '\r');
  return text;
}

}  // namespace screeway
