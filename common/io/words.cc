#include "common/io/words.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

namespace screeway {
namespace {

std::size_t EditDistance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t k = 1; k <= b.size(); ++k) {
      const std::size_t replaced = diagonal + (letter == b[k - 1] ? 0 : 1);
      diagonal = row[k];
      row[k] = std::min({replaced, row[k] + 1, row[k - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::optional<double> ParseNumber(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string LowerCase(std::string text) {
  for (char& letter : text) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return text;
}

std::string Trimmed(std::string text) {
  for (std::size_t at = 0; (at = text.find("\xC2\xA0", at)) != std::string::npos;) {
    text.replace(at, 2, " ");
  }
  text.erase(text.find_last_not_of(" \t\n") + 1);
  return text.erase(0, text.find_first_not_of(" \t\n"));
}

std::string PlainName(const std::string& name) {
  return LowerCase(name.substr(name.find('_') + 1));
}

std::string WithoutFigures(std::string reason) {
  std::erase_if(reason, [](char letter) {
    return (letter >= '0' && letter <= '9') || letter == '-' || letter == '.';
  });
  return reason;
}

std::string NearestName(std::string_view typed, const std::vector<std::string>& names) {
  // A name with its unit left off is nearer than any misspelling.
  return *std::ranges::min_element(names, {}, [&](const std::string& name) {
    return std::pair(!name.starts_with(typed), EditDistance(typed, name));
  });
}

}  // namespace screeway
