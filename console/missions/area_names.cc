#include "console/missions/area_names.h"

#include <fmt/core.h>

#include <regex>

#include "common/geometry.h"
#include "common/input_error.h"
#include "common/io/log.h"
#include "common/io/words.h"

namespace screeway {
namespace {

constexpr std::size_t kLongestName = 500;

const std::string outside_words = "keep ?outs?|no ?go|exclusions?|excluded?|forbidden|off limits";
const std::string inside_words = "keep ?ins?|inclusions?";
// These words mean keep in only if no outside word is present: an "exclusion fence" is kept out of.
const std::string fence_words = "(geo ?)?fences?|boundary";

// The name's letters in lower case, with a space on each side of every word.
std::string WordsOf(const std::string& name) {
  static const std::regex gaps("[^a-z]+");
  return std::regex_replace(" " + LowerCase(name.substr(0, kLongestName)) + " ", gaps, " ");
}

// The m/s in one of the speed unit that `words` name; 0 if they name none.
double UnitOfSpeed(const std::string& words) {
  static const std::regex metres(" (m s|mps|ms) ");
  static const std::regex kilometres(" (km h|kmh|kph|kmph) ");
  if (std::regex_search(words, kilometres)) return 1 / 3.6;
  if (words.find(" mph ") != std::string::npos) return 0.44704;
  return std::regex_search(words, metres) ? 1 : 0;
}

// The first group is the detail, and the second its unit.
const std::regex& DetailForm() {
  static const std::regex form(
      " (?:max ?)?(speed|heading|yaw|bearing|radius|pause)(?: ?lim(?:it|i)?)?"
      "( (?:m s|mps|ms|km h|kmh|kph|mph|deg|degrees|rad|m|s))? ");
  return form;
}

}  // namespace

Side SideOfPolygon(const std::string& name, const std::string& source) {
  static const std::regex obstacle(" obstacles? ");
  const Side side = SideMentioned(name, source);
  return side == Side::kUnsaid && std::regex_search(WordsOf(name), obstacle) ? Side::kOutside
                                                                             : side;
}

double SpeedMentioned(const std::string& name) {
  static const std::regex form(R"((\d*[.,]?\d+) ?(m/s|mps|km/?h|kph|kmph|mph)\b)");
  const std::string lower = LowerCase(name.substr(0, kLongestName));
  std::smatch parts;
  if (!std::regex_search(lower, parts, form)) return 0;
  std::string number = parts[1];
  std::ranges::replace(number, ',', '.');
  return ParseNumber(number).value_or(0) * UnitOfSpeed(WordsOf(parts[2]));
}

bool IsDetailField(const std::string& field) {
  return std::regex_match(WordsOf(field), DetailForm());
}

void SetDetail(const std::string& field, const std::string& value, Shape& shape) {
  const std::string words = WordsOf(field);
  std::smatch parts;
  if (Trimmed(value).empty() || !std::regex_match(words, parts, DetailForm())) return;
  const std::string detail = parts[1];
  if (const double speed = detail == "speed" ? SpeedMentioned(value) : 0; speed > 0) {
    shape.speed_m_s = speed;
    return;
  }
  std::string text = value;
  std::ranges::replace(text, ',', '.');
  const std::optional<double> number = ParseNumber(text);
  if (!number)
    return LogWarning(
        fmt::format("{}: {} '{}' is no number, and is passed over", shape.source, field, value));
  if (detail == "heading" || detail == "yaw" || detail == "bearing") {
    const bool radians = parts[2].matched ? parts[2] == " rad" : detail == "yaw";
    const double angle = radians ? *number : Radians(*number);
    shape.heading_rad = WrapAngle(detail == "bearing" ? kPi / 2 - angle : angle);
    return;
  }
  // A log gives a negative speed for reversing, or for one that it does not know.
  if (detail == "speed" && *number < 0) return;
  if (*number < 0) throw InputError(fmt::format("{}: its {} is negative", shape.source, field));
  if (detail == "radius") shape.radius_m = *number;
  if (detail == "pause") shape.pause_s = *number;
  if (detail == "speed")
    shape.speed_m_s = *number * (UnitOfSpeed(words) > 0 ? UnitOfSpeed(words) : 1);
}

Side SideMentioned(const std::string& name, const std::string& source) {
  static const std::regex outside(" (" + outside_words + ") ");
  static const std::regex inside(" (" + inside_words + ") ");
  static const std::regex fence(" (" + fence_words + ") ");
  const std::string words = WordsOf(name);
  const bool keeps_in = std::regex_search(words, inside);
  if (std::regex_search(words, outside)) {
    if (keeps_in) throw InputError(source + ": it is marked both to keep in and to keep out");
    return Side::kOutside;
  }
  return keeps_in || std::regex_search(words, fence) ? Side::kInside : Side::kUnsaid;
}

Side SideNamed(const std::string& name) {
  static const std::regex only(" (" + outside_words + "|" + inside_words + "|" + fence_words +
                               ") ((area|zone)s? )?");
  return std::regex_match(WordsOf(name), only) ? SideMentioned(name, name) : Side::kUnsaid;
}

bool IsLabelField(const std::string& field) {
  static const std::regex labels(" (name|title|label|type|kind|role|zone|area|fence) ");
  return std::regex_match(WordsOf(field), labels);
}

}  // namespace screeway
