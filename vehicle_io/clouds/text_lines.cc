#include "vehicle_io/clouds/text_lines.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>

#include "vehicle_io/links/printable.h"

namespace screeway {
namespace {

std::string Quoted(std::string_view word) {
  return '"' + AsPrintableAscii(word.substr(0, 24)) + '"';
}

}  // namespace

TextLines::TextLines(std::string_view text) : rest_(text) {
  if (rest_.starts_with("\xEF\xBB\xBF")) rest_.remove_prefix(3);
  if (IsUtf16(text)) Fail("the text is UTF-16; save it as UTF-8");
}

bool TextLines::Next() {
  constexpr std::string_view kBlanks = " \t\r";
  words_.clear();
  while (words_.empty() && !rest_.empty()) {
    std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    ++line_;
    line = line.substr(0, line.find('#'));
    for (std::size_t from = line.find_first_not_of(kBlanks); from < line.size();) {
      const std::size_t to = std::min(line.find_first_of(kBlanks, from), line.size());
      words_.push_back(line.substr(from, to - from));
      from = line.find_first_not_of(kBlanks, to);
    }
  }
  return !words_.empty();
}

std::string_view TextLines::Word(std::size_t index) const {
  if (index >= words_.size()) Fail(fmt::format("ends after {} values", words_.size()));
  return words_[index];
}

double TextLines::Number(std::size_t index) const {
  std::string_view word = Word(index);
  if (word.starts_with('+')) word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(word.begin(), word.end(), value);
  if (error != std::errc() || end != word.end()) Fail(Quoted(Word(index)) + " is not a number");
  return value;
}

std::size_t TextLines::Count(std::size_t index) const {
  const double value = Number(index);
  if (value < 0 || value > std::numeric_limits<std::uint32_t>::max() ||
      value != std::floor(value)) {
    Fail(Quoted(Word(index)) + " is not a count");
  }
  return static_cast<std::size_t>(value);
}

void TextLines::Fail(const std::string& cause) const {
  throw InputError(fmt::format("line {}: {}", std::max<std::size_t>(line_, 1), cause));
}

}  // namespace screeway
