#include "vehicle_io/actuation/can/dbc_statements.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/input_error.h"
#include "common/io/text_file.h"

namespace screeway {
namespace {

constexpr std::string_view kMarks = ":|@()[],";
constexpr std::string_view kEndsOfWord = ":|@()[],;\" \t\n";
constexpr auto kNowhere = std::string_view::npos;

// Text that was pasted from a web page has no-break spaces.
std::string PlainText(std::string_view bytes) {
  std::string text = DecodeText(std::string(bytes));
  for (std::size_t k = 0; (k = text.find("\xC2\xA0", k)) != kNowhere;) text.replace(k, 2, "  ");
  return text;
}

// Where the text that opens at `quote` closes. DBC comments may hold unescaped quotes, and end in
// backslashes.
std::size_t ClosingQuote(std::string_view text, std::size_t quote, bool in_comment) {
  while ((quote = text.find('"', quote + 1)) != kNowhere) {
    const bool escaped = text[quote - 1] == '\\';
    const auto next = [&](std::size_t after) {
      return std::min(text.find_first_not_of(" \t", after + 1), text.size() - 1);
    };
    const char follower = text[next(quote)];
    if (follower == ';' && (!escaped || text[next(next(quote))] == '\n')) break;
    if (!escaped && (!in_comment || follower == '\n')) break;
  }
  return quote;
}

}  // namespace

std::vector<DbcStatement> SplitDbc(std::string_view bytes, const std::string& source) {
  const std::string text = PlainText(bytes) + "\n";
  std::vector<DbcStatement> statements;
  int line = 1;
  bool ended = true;
  bool line_begins = true;
  for (std::size_t at = 0; at < text.size();) {
    const char letter = text[at];
    if (text.compare(at, 2, "//") == 0) {
      at = text.find('\n', at);
      continue;
    }
    if (letter == ';' || static_cast<unsigned char>(letter) <= ' ') {
      ended |= letter == ';';
      line_begins |= letter == '\n';
      line += letter == '\n' ? 1 : 0;
      ++at;
      continue;
    }
    if (ended || (line_begins && letter >= 'A' && letter <= 'Z')) statements.push_back({line, {}});
    ended = line_begins = false;
    std::vector<std::string>& tokens = statements.back().tokens;
    std::size_t end =
        kMarks.find(letter) != kNowhere ? at + 1 : text.find_first_of(kEndsOfWord, at);
    if (letter == '"') end = ClosingQuote(text, at, !tokens.empty() && tokens[0] == "CM_");
    if (end == kNowhere)
      throw InputError(fmt::format("{}:{}: a quote is not closed", source, line));
    tokens.push_back(text.substr(at, end - at));
    line += static_cast<int>(std::ranges::count(tokens.back(), '\n'));
    at = letter == '"' ? end + 1 : end;
  }
  return statements;
}

}  // namespace screeway
