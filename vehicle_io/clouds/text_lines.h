// What the readers of text headers and tables share.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/input_error.h"

namespace screeway {

// Walks through lines of words, past blank lines and # comments. It reads no further than it is
// asked to, so binary data may follow. Its errors are InputErrors that name the line.
class TextLines {
 public:
  explicit TextLines(std::string_view text);

  // Moves to the next line that has words; false at the end.
  bool Next();
  // The line's words; never empty after Next has returned true.
  const std::vector<std::string_view>& words() const { return words_; }
  // What follows this line.
  std::string_view rest() const { return rest_; }

  std::string_view Word(std::size_t index) const;
  // May be NaN or infinite.
  double Number(std::size_t index) const;
  // A whole number that fits 32 bits, so that the product of two cannot overflow.
  std::size_t Count(std::size_t index) const;
  [[noreturn]] void Fail(const std::string& cause) const;

 private:
  std::string_view rest_;
  std::vector<std::string_view> words_;
  std::size_t line_ = 0;
};

inline bool IsUtf16(std::string_view text) {
  return text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF");
}

}  // namespace screeway
