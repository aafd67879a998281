#include "console/missions/itinerary.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <fmt/format.h>

#include <regex>
#include <set>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/text_file.h"
#include "common/io/words.h"

namespace screeway {
namespace {

constexpr std::size_t kMostMissionBytes = 16 << 20;

// The main document of a KMZ is its first.
std::string UnzipKml(const std::string& file) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const std::string archive = "/vsizip/{" + std::filesystem::absolute(file).string() + "}/";
  const CPLStringList names(VSIReadDirRecursive(archive.c_str()));
  for (int k = 0; k < names.size(); ++k) {
    GByte* bytes = nullptr;
    vsi_l_offset size = 0;
    if (!LowerCase(names[k]).ends_with(".kml")) continue;
    if (!VSIIngestFile(nullptr, (archive + names[k]).c_str(), &bytes, &size, kMostMissionBytes))
      break;
    std::string text(reinterpret_cast<const char*>(bytes), size);
    VSIFree(bytes);
    return text;
  }
  throw InputError(file + ": it is an archive with no readable KML; save a spreadsheet as CSV");
}

std::vector<Shape> ReadShapes(const std::string& file) {
  std::string text = ReadFile(file, kMostMissionBytes);
  text = DecodeText(text.starts_with("PK\3\4") ? UnzipKml(file) : text);
  const std::size_t start = text.find_first_not_of(" \t\n");
  if (start == std::string::npos) throw InputError(file + ": it is empty");
  if (text[start] == '{') return ReadJson(file, text);
  if (text[start] != '<') return ReadCsv(file, text);
  // The encoding that it declares is no longer true.
  if (const std::size_t end = text.find("?>");
      text.compare(start, 6, "<?xml ") == 0 && end != std::string::npos) {
    text.erase(start, end + 2 - start);
  }
  const bool is_gpx = text.find("<gpx") < text.find("<kml");
  return ReadGis(file, text, is_gpx ? GisFormat::kGpx : GisFormat::kKml);
}

Itinerary SortShapes(const std::vector<Shape>& shapes) {
  const auto numbers = [](const WrittenPlace& place) {
    return std::pair(place.first, place.second);
  };
  std::set<std::pair<double, double>> on_lines;
  for (const Shape& shape : shapes) {
    if (shape.kind != Shape::Kind::kLine) continue;
    for (const WrittenPlace& place : shape.places) on_lines.insert(numbers(place));
  }
  Itinerary itinerary;
  for (const Shape& shape : shapes) {
    const bool is_point = shape.kind == Shape::Kind::kPoint;
    if (is_point && shape.side != Side::kUnsaid) {
      throw InputError(shape.source +
                       ": it is named as an area, but is a point; rename it, draw a polygon, or in "
                       "CSV give the corners one name in a column 'area'");
    }
    if (shape.kind == Shape::Kind::kPolygon || shape.side != Side::kUnsaid) {
      itinerary.areas.push_back(shape);
      continue;
    }
    // Route planners list the stops of a route as waypoints too.
    if (is_point && on_lines.contains(numbers(shape.places[0]))) continue;
    for (const WrittenPlace& place : shape.places) {
      if (itinerary.goals.empty() || numbers(itinerary.goals.back()) != numbers(place)) {
        itinerary.goals.push_back(place);
      }
    }
  }
  return itinerary;
}

}  // namespace

Itinerary ReadItinerary(const std::string& mission_file, const std::string& fence_file) {
  Itinerary itinerary;
  if (!mission_file.empty()) {
    itinerary = SortShapes(ReadShapes(mission_file));
    if (itinerary.goals.empty()) {
      throw InputError(fmt::format(
          "{}: it holds no goals{}", mission_file,
          itinerary.areas.empty() ? "" : "; for a fence alone, use 'screeway fence' or --fence"));
    }
  }
  if (fence_file.empty() || (fence_file == mission_file && !itinerary.areas.empty()))
    return itinerary;
  const std::vector<Shape> areas = SortShapes(ReadShapes(fence_file)).areas;
  if (areas.empty()) {
    throw InputError(fence_file +
                     ": it holds no areas; draw polygons, name a line 'fence' or 'keep out', or in "
                     "CSV write that in a column 'area'");
  }
  itinerary.areas.insert(itinerary.areas.end(), areas.begin(), areas.end());
  return itinerary;
}

Itinerary ParseItinerary(const std::vector<std::string>& words, Units units) {
  static const std::regex extension(R"(\.[a-z]{3,})");
  const std::string text = fmt::format("{}", fmt::join(words, " "));
  std::error_code error;
  const bool is_file =
      std::filesystem::exists(text, error) ||
      (!error && !LowerCase(text).starts_with("geo:") &&
       std::regex_match(LowerCase(std::filesystem::path(text).extension()), extension));
  if (!is_file) return {{ParsePlace(text, units)}, {}};
  if (units != Units::kEither) {
    throw InputError(text + ": a file says its own units; --metres and --lat-lon are for a place");
  }
  return ReadItinerary(text, "");
}

}  // namespace screeway
