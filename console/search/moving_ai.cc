#include "console/search/moving_ai.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/io/text_file.h"
#include "common/io/words.h"

namespace screeway {
namespace {

constexpr std::string_view kSpaces = " \t";

// The lines of ASCII text that are not blank, trimmed, however an editor saved them.
class Lines {
 public:
  Lines(std::string_view bytes, std::string name)
      : text_(DecodeText(std::string(bytes))), name_(std::move(name)) {}

  // Empty at the end.
  std::string_view Next() {
    while (offset_ < text_.size()) {
      const std::size_t end = std::min(text_.find('\n', offset_), text_.size());
      const std::string_view line = std::string_view{text_}.substr(offset_, end - offset_);
      offset_ = end + 1;
      ++number_;
      const std::size_t first = line.find_first_not_of(kSpaces);
      if (first != line.npos) return line.substr(first, line.find_last_not_of(kSpaces) + 1 - first);
    }
    return {};
  }

  std::string Where() const { return fmt::format("{}:{}:", name_, std::max(number_, 1)); }
  InputError Fault(const std::string& why) const { return InputError(Where() + " " + why); }

 private:
  std::string text_;
  std::string name_;
  std::size_t offset_ = 0;
  int number_ = 0;
};

// Removes the last word from a trimmed line, and returns the word.
std::string_view TakeLastWord(std::string_view& line) {
  const std::size_t begin = line.find_last_of(kSpaces) + 1;
  const std::string_view word = line.substr(begin);
  line = line.substr(0, line.substr(0, begin).find_last_not_of(kSpaces) + 1);
  return word;
}

Cell ReadSize(Lines& lines) {
  Cell size;
  for (std::string_view line = lines.Next(); line != "map"; line = lines.Next()) {
    const std::string_view value = TakeLastWord(line);
    if (line == "type" && value == "octile") continue;
    if (line != "width" && line != "height") {
      throw lines.Fault("a Moving AI map begins 'type octile', 'height N', 'width N', 'map'");
    }
    const double cells = ParseNumber(value).value_or(0);
    if (cells < 1 || cells > kMaxMapSide || cells != std::floor(cells)) {
      throw lines.Fault(fmt::format("the {} must be a whole number, 1 to {}", line, kMaxMapSide));
    }
    (line == "width" ? size.i : size.j) = static_cast<int>(cells);
  }
  if (size.i == 0 || size.j == 0) throw lines.Fault("the height and width must come before 'map'");
  return size;
}

}  // namespace

GridMap ParseMovingAiMap(std::string_view bytes, const std::string& name) {
  Lines lines(bytes, name);
  const auto [width, height] = ReadSize(lines);
  GridMap map(width, 0);  // The map grows only by the rows that the file really has.
  for (int row = 0; row < height; ++row) {
    const std::string_view line = lines.Next();
    if (line.empty()) throw lines.Fault(fmt::format("it ends after {} of {} rows", row, height));
    if (const std::size_t column = line.find_first_not_of(".GS@OTW"); column != line.npos) {
      throw lines.Fault(fmt::format("column {} is none of . G S @ O T W", column));
    }
    if (std::ssize(line) != width) {
      throw lines.Fault(fmt::format("the row has {} cells, not {}", line.size(), width));
    }
    for (const char c : line)
      map.weights.push_back(c == '.' || c == 'G' || c == 'S' ? 1 : INFINITY);
  }
  if (!lines.Next().empty()) throw lines.Fault(fmt::format("more than {} rows", height));
  map.box.high.j = height - 1;
  return map;
}

std::vector<Scenario> ParseScenarios(std::string_view bytes, const std::string& name,
                                     const GridMap& map) {
  Lines lines(bytes, name);
  std::string_view line = lines.Next();
  if (ParseNumber(TakeLastWord(line)) != 1 || line != "version") {
    throw lines.Fault("a scenario file begins 'version 1'");
  }
  std::vector<Scenario> scenarios;
  while (!(line = lines.Next()).empty()) {
    // From the end, because the map's name may hold spaces.
    std::array<double, 7> numbers{};
    for (auto number = numbers.rbegin(); number != numbers.rend(); ++number) {
      const std::optional<double> value = ParseNumber(TakeLastWord(line));
      if (!value || line.empty()) {
        throw lines.Fault(
            "expected bucket, map, width, height, start x and y, goal x and y, length");
      }
      *number = *value;
    }
    const auto [width, height, from_x, from_y, to_x, to_y, length] = numbers;
    if (width != map.box.width() || height != map.box.height()) {
      throw lines.Fault(fmt::format("it is for a map of {} by {} cells, and this one has {} by {}",
                                    width, height, map.box.width(), map.box.height()));
    }
    scenarios.push_back({map.OpenCellAt({from_x, from_y}, lines.Where() + " the start"),
                         map.OpenCellAt({to_x, to_y}, lines.Where() + " the goal"), length});
  }
  return scenarios;
}

}  // namespace screeway
