// Mission Planner's text files: .waypoints, with missions or fences, and .poly and .fen.
#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <sstream>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/words.h"
#include "console/missions/mavlink_items.h"

namespace screeway {
namespace {

struct Line {
  int number;
  std::vector<std::string> words;
};

// Leaves out empty lines and comments.
std::vector<Line> LinesOf(const std::string& text, std::size_t most = SIZE_MAX) {
  std::vector<Line> lines;
  std::istringstream stream(text);
  std::string line;
  for (int number = 1; lines.size() < most && std::getline(stream, line); ++number) {
    std::istringstream words(Trimmed(line.substr(0, line.find('#'))));
    lines.push_back({number, {std::istream_iterator<std::string>(words), {}}});
    if (lines.back().words.empty()) lines.pop_back();
  }
  return lines;
}

// Some versions of Mission Planner write decimal commas, as the computer's locale does.
std::optional<double> NumberIn(std::string word) {
  if (word.ends_with(',')) word.pop_back();
  std::ranges::replace(word, ',', '.');
  return LowerCase(word) == "nan" ? 0 : ParseNumber(word);
}

std::vector<double> NumbersIn(const Line& line, std::size_t count, const std::string& source) {
  if (line.words.size() < count)
    throw InputError(
        fmt::format("{}: it has {} numbers, and needs {}", source, line.words.size(), count));
  std::vector<double> numbers;
  for (std::size_t k = 0; k < count; ++k) {
    const std::optional<double> number = NumberIn(line.words[k]);
    if (!number) throw InputError(fmt::format("{}: '{}' is not a number", source, line.words[k]));
    numbers.push_back(*number);
  }
  return numbers;
}

int Whole(double number) { return static_cast<int>(std::clamp(number, -1e9, 1e9)); }

}  // namespace

std::vector<Shape> ReadWaypoints(const std::string& file, const std::string& text) {
  // The index, whether it is current, the frame, the command, four parameters and the place.
  constexpr std::size_t kColumns = 11;
  std::vector<MavlinkItem> items;
  for (const Line& line : LinesOf(text)) {
    if (line.words[0] == "QGC") continue;
    const std::string source = fmt::format("{}:{}", file, line.number);
    const std::vector<double> row = NumbersIn(line, kColumns, source);
    const MavlinkItem item{source,
                           Whole(row[0]),
                           Whole(row[3]),
                           Whole(row[2]),
                           {row[4], row[5], row[6], row[7], row[8], row[9]}};
    // Item 0 is the autopilot's home, to which it does not drive.
    if (!items.empty() || item.number != 0 || !GoesToPlace(item)) {
      items.push_back(item);
    } else {
      items.push_back({source, 0, 0, 0});
    }
  }
  return ShapesOfItems(items);
}

bool IsCornerList(const std::string& text) {
  const std::vector<Line> first = LinesOf(text, 1);
  return !first.empty() && first[0].words.size() == 2 &&
         std::ranges::all_of(first[0].words,
                             [](const std::string& word) { return NumberIn(word).has_value(); });
}

std::vector<Shape> ReadCornerList(const std::string& file, const std::string& text) {
  Shape polygon{Shape::Kind::kPolygon, file};
  for (const Line& line : LinesOf(text)) {
    const std::string source = fmt::format("{}:{}", file, line.number);
    const std::vector<double> row = NumbersIn(line, 2, source);
    polygon.places.push_back({Units::kDegrees, row[0], row[1], source});
  }
  // A fence file begins with a point to return to, and its polygon then closes on its second point.
  const auto& places = polygon.places;
  const bool closes_on_second = places.size() > 4 && places[1].first == places.back().first &&
                                places[1].second == places.back().second;
  if (closes_on_second || LowerExtension(file) == ".fen") {
    polygon.places.erase(polygon.places.begin());
    polygon.side = Side::kInside;
  }
  return {polygon};
}

}  // namespace screeway
