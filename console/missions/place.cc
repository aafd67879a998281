#include "console/missions/place.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <regex>
#include <vector>

#include "common/input_error.h"
#include "common/io/words.h"

namespace screeway {
namespace {

constexpr std::size_t kLongestPlace = 200;
constexpr const char* kPlaceAdvice =
    "write X,Y in metres, as in 120.5,-40, or a latitude and longitude, as in 40.4213,-79.9187 or "
    "40 25 17 N 79 55 07 W";

struct Angle {
  double degrees = 0;
  char hemisphere = 0;
};

// In lower case and ASCII, with d ' " as the marks of degrees, minutes and seconds.
std::string Plain(std::string text) {
  if (text.size() > kLongestPlace) throw InputError("it is too long for a place");
  static const std::vector<std::pair<std::regex, const char*>> spellings{
      {std::regex("\xC2\xA0|\xE2\x80\xAF|[\\s()\\[\\]]"), " "},
      {std::regex("−|–"), "-"},
      {std::regex("°|º|˚|deg(rees)?"), "d"},
      {std::regex("′|’|‘|´"), "'"},
      {std::regex("″|”|“|''"), "\""},
      {std::regex("(n)orth|(s)outh|(e)ast|(w)est"), "$1$2$3$4"},
      // An s is South, unless the minutes before it have their m.
      {std::regex("m( *[0-9.]+)s"), "'$1\""},
      {std::regex("m"), "'"},
      {std::regex("^ +| +$"), ""}};
  text = LowerCase(text);
  for (const auto& [from, to] : spellings) text = std::regex_replace(text, from, to);
  // Commas are decimal where something else divides the two halves.
  static const std::regex decimal_commas(R"([^,.]*\d,\d[^,.]*[ ;][^,.]*\d,\d[^,.]*|[^;]*;[^;]*)");
  static const std::regex dividing_comma(R"((\d,\d[^,]*), +(?=[^,]*\d,\d))");
  text = std::regex_replace(text, dividing_comma, "$1;");
  if (std::regex_match(text, decimal_commas)) std::ranges::replace(text, ',', '.');
  return text;
}

std::optional<Angle> ParseAngle(const std::string& text) {
  static const std::regex form(
      R"( *([nsew])? *([-+])?([\d.]+)(?: *d *|:| +|(?![\d.])))"
      R"((?:([\d.]+)(?: *' *|:| +|(?![\d.]))(?:([\d.]+) *"?)?)? *([nsew])? *)");
  std::smatch parts;
  if (!std::regex_match(text, parts, form) || (parts[1].matched && parts[6].matched)) return {};
  Angle angle{0, (parts.str(1) + parts.str(6)).c_str()[0]};
  if (angle.hemisphere != 0 && parts[2] == '-') {
    throw InputError("give a minus sign or a hemisphere, not both");
  }
  for (int k = 3; k <= 5 && parts[k].matched; ++k) {
    const std::optional<double> value = ParseNumber(parts.str(k));
    if (!value || (k < 5 && parts[k + 1].matched && *value != std::floor(*value))) return {};
    if (k > 3 && *value >= 60) throw InputError("minutes and seconds must be less than 60");
    angle.degrees += *value / std::pow(60, k - 3);
  }
  if (parts[2] == '-' || angle.hemisphere == 's' || angle.hemisphere == 'w') angle.degrees *= -1;
  return angle;
}

// The index at which the second coordinate, or the separator before it, begins.
std::size_t FindMiddle(const std::string& text) {
  if (const std::size_t mark = text.find_first_of(",;/"); mark != std::string::npos) return mark;
  if (const std::size_t space = text.find(' '); space != std::string::npos &&
                                                ParseNumber(text.substr(0, space)) &&
                                                ParseNumber(text.substr(space))) {
    return space;
  }
  if (const std::size_t letter = text.find_first_of("nsew"); letter != std::string::npos) {
    return letter == 0 ? text.find_first_of("nsew", 1) : letter + 1;
  }
  static const std::regex number(R"([-+]?[\d.]+)");
  const std::vector<std::smatch> numbers(std::sregex_iterator(text.begin(), text.end(), number),
                                         std::sregex_iterator());
  for (std::size_t k = 1; k < numbers.size(); ++k) {
    if (numbers[k].suffix().str().starts_with('d')) return numbers[k].position();
  }
  if (numbers.empty() || numbers.size() % 2 != 0) return std::string::npos;
  return numbers[numbers.size() / 2].position();
}

// RFC 5870, and Android's form, which has the place after q=.
WrittenPlace ParseGeoUri(const std::string& uri) {
  static const std::regex form(
      R"(geo:(?:0,0\?q=|(?!0,0\?q=))([-+\d.]+), ?([-+\d.]+)(?:,[-+\d.]+)?([;?(].*)?)");
  static const std::regex other_system(R"(;crs=(?!wgs84($|[;?])))");
  std::smatch parts;
  if (uri.size() > kLongestPlace || !std::regex_match(uri, parts, form) ||
      !ParseNumber(parts.str(1)) || !ParseNumber(parts.str(2))) {
    throw InputError("write a geo: URI as geo:LATITUDE,LONGITUDE");
  }
  if (std::regex_search(uri, other_system)) throw InputError("its crs must be wgs84");
  return {Units::kDegrees, *ParseNumber(parts.str(1)), *ParseNumber(parts.str(2)), {}};
}

WrittenPlace ParsePair(const std::string& text) {
  const std::size_t middle = FindMiddle(text);
  if (middle >= text.size()) throw InputError(kPlaceAdvice);
  const std::string left = text.substr(0, middle);
  const std::string right = text.substr(middle + (text.find_first_of(",;/") == middle ? 1 : 0));
  if (const auto x = ParseNumber(left), y = ParseNumber(right); x && y) {
    return {Units::kEither, *x, *y, {}, HasManyDecimals(left) && HasManyDecimals(right)};
  }
  std::optional<Angle> lat = ParseAngle(left);
  std::optional<Angle> lon = ParseAngle(right);
  if (!lat || !lon) throw InputError(kPlaceAdvice);
  if (lat->hemisphere == 'e' || lat->hemisphere == 'w') std::swap(lat, lon);
  const std::string letters{lat->hemisphere, lon->hemisphere};
  if (letters != std::string(2, 0) && letters != "ne" && letters != "nw" && letters != "se" &&
      letters != "sw") {
    throw InputError("give N or S for one half, and E or W for the other");
  }
  return {Units::kDegrees, lat->degrees, lon->degrees, {}};
}

}  // namespace

bool HasManyDecimals(const std::string& number) {
  static const std::regex many(R"(\.\d{4})");
  return std::regex_search(number, many);
}

WrittenPlace ParsePlace(const std::string& text, Units units) {
  const std::string source = fmt::format("'{}'", text);
  return Naming(source, [&] {
    const std::string lower = LowerCase(text);
    WrittenPlace place = lower.starts_with("geo:") ? ParseGeoUri(lower) : ParsePair(Plain(text));
    if (place.units == Units::kDegrees && units == Units::kMetres) {
      throw InputError("it is not X,Y in metres");
    }
    if (place.units == Units::kEither) place.units = units;
    if (units == Units::kMetres) place.many_decimals = false;
    place.source = source;
    return place;
  });
}

double ParseDegrees(const std::string& text, const std::string& letters) {
  if (const std::optional<double> number = ParseNumber(text)) return *number;
  const std::optional<Angle> angle = ParseAngle(Plain(text));
  if (!angle) throw InputError("it is not a number of degrees");
  if (angle->hemisphere != 0 && LowerCase(letters).find(angle->hemisphere) == std::string::npos) {
    throw InputError(fmt::format("its hemisphere must be {} or {}", letters[0], letters[1]));
  }
  return angle->degrees;
}

}  // namespace screeway
