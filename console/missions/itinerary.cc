#include "console/missions/itinerary.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <fmt/format.h>

#include <regex>
#include <set>
#include <utility>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/text_file.h"
#include "common/io/words.h"
#include "console/missions/saved_mission.h"

namespace screeway {
namespace {

constexpr std::size_t kMostMissionBytes = 64 << 20;

// Returns the text of a KMZ's main document, which is its first KML. For an archive of shapefiles,
// fills `shapefiles` and returns nothing.
std::optional<std::string> UnzipKml(const std::string& file, const std::string& archive,
                                    std::vector<std::string>& shapefiles) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const CPLStringList names(VSIReadDirRecursive(archive.c_str()));
  for (int k = 0; k < names.size(); ++k) {
    const std::string name = LowerCase(names[k]);
    if (name.starts_with("__macosx/")) continue;
    if (name.ends_with(".shp")) shapefiles.push_back(archive + names[k]);
    if (!name.ends_with(".kml")) continue;
    GByte* bytes = nullptr;
    vsi_l_offset size = 0;
    if (!VSIIngestFile(nullptr, (archive + names[k]).c_str(), &bytes, &size, kMostMissionBytes))
      break;
    std::string text(reinterpret_cast<const char*>(bytes), size);
    VSIFree(bytes);
    return text;
  }
  if (!shapefiles.empty()) return std::nullopt;
  throw InputError(
      file + ": it is an archive with no readable KML or shapefile; save a spreadsheet as CSV");
}

bool HasLine(const std::string& text, const std::string& start) {
  return text.starts_with(start) || text.find('\n' + start) != std::string::npos;
}

std::vector<Shape> ReadText(const std::string& file, std::string text) {
  const std::size_t start = text.find_first_not_of(" \t\n");
  if (start == std::string::npos) throw InputError(file + ": it is empty");
  if (text[start] == '{') return ReadJson(file, text);
  if (text[start] != '<') {
    if (HasLine(text, "QGC WPL") || LowerExtension(file) == ".waypoints")
      return ReadWaypoints(file, text);
    if (HasLine(text, "waypoints:")) return ReadNav2(file, text);
    if (text.starts_with("t,x,y,heading,speed,curvature")) return ReadTaughtRoute(file);
    return IsCornerList(text) ? ReadCornerList(file, text) : ReadCsv(file, text);
  }
  // The text has been converted to UTF-8, so the XML declaration's encoding may be wrong.
  if (const std::size_t end = text.find("?>");
      text.compare(start, 6, "<?xml ") == 0 && end != std::string::npos) {
    text.erase(start, end + 2 - start);
  }
  const bool is_gpx = text.find("<gpx") < text.find("<kml");
  return ReadGis(file, text, is_gpx ? GisFormat::kGpx : GisFormat::kKml);
}

// Nothing if the file is text.
std::optional<std::vector<Shape>> ReadBinary(const std::string& file, const std::string& bytes) {
  const std::string path = std::filesystem::absolute(file);
  if (bytes.starts_with(std::string_view("\0\0\x27\x0a", 4)))
    return ReadGisFile(file, path, GisFormat::kShapefile);
  if (bytes.starts_with("SQLite format 3")) return ReadGisFile(file, path, GisFormat::kGeoPackage);
  if (!bytes.starts_with("PK\3\4")) return std::nullopt;
  std::vector<std::string> shapefiles;
  if (const auto kml = UnzipKml(file, "/vsizip/{" + path + "}/", shapefiles))
    return ReadText(file, DecodeText(*kml));
  std::vector<Shape> shapes;
  for (const std::string& member : shapefiles)
    std::ranges::move(ReadGisFile(file, member, GisFormat::kShapefile), back_inserter(shapes));
  return shapes;
}

Itinerary SortShapes(std::vector<Shape> shapes) {
  const auto numbers = [](const WrittenPlace& place) {
    return std::pair(place.first, place.second);
  };
  std::set<std::pair<double, double>> on_lines;
  for (const Shape& shape : shapes) {
    if (shape.kind != Shape::Kind::kLine) continue;
    for (const WrittenPlace& place : shape.places) on_lines.insert(numbers(place));
  }
  Itinerary itinerary;
  for (Shape& shape : shapes) {
    const bool is_point = shape.kind == Shape::Kind::kPoint;
    if (is_point && shape.side != Side::kUnsaid) {
      throw InputError(shape.source +
                       ": it is named as an area, but is a point; rename it, draw a polygon, or in "
                       "CSV give the corners one name in a column 'area'");
    }
    if (shape.kind == Shape::Kind::kPolygon || shape.side != Side::kUnsaid) {
      itinerary.areas.push_back(std::move(shape));
      continue;
    }
    // Route planners list the stops of a route as waypoints too.
    if (is_point && on_lines.contains(numbers(shape.places[0]))) continue;
    itinerary.steps.push_back(std::move(shape));
  }
  return itinerary;
}

}  // namespace

Itinerary ReadMissionFile(const std::string& file) {
  if (std::error_code ignored; std::filesystem::is_directory(file, ignored))
    return SortShapes(ReadTaughtRoute(std::filesystem::path(file) / "trajectory.csv"));
  const std::string bytes = ReadFile(file, kMostMissionBytes);
  if (std::optional<std::vector<Shape>> shapes = ReadBinary(file, bytes))
    return SortShapes(std::move(*shapes));
  const std::string text = DecodeText(bytes);
  std::optional<Itinerary> saved = ReadSavedMission(file, text);
  return saved ? std::move(*saved) : SortShapes(ReadText(file, text));
}

Shape PointAt(const WrittenPlace& place) {
  return {Shape::Kind::kPoint, place.source, Side::kUnsaid, {place}};
}

Itinerary ReadItinerary(const std::string& mission_file, const std::string& fence_file,
                        const MissionStyle& style) {
  Itinerary itinerary;
  if (!mission_file.empty()) {
    itinerary = ReadMissionFile(mission_file);
    if (itinerary.steps.empty() && (!style.cover_m || itinerary.areas.empty())) {
      throw InputError(fmt::format("{}: it holds no goals{}", mission_file,
                                   itinerary.areas.empty()
                                       ? ""
                                       : "; to drive its areas in rows, add --cover, and for a "
                                         "fence alone, use 'screeway fence' or --fence"));
    }
  }
  const std::optional<int> saved_laps = std::exchange(itinerary.style, style).laps;
  if (!style.laps) itinerary.style.laps = saved_laps;
  if (fence_file.empty() || (fence_file == mission_file && !itinerary.areas.empty()))
    return itinerary;
  const std::vector<Shape> areas = ReadMissionFile(fence_file).areas;
  if (areas.empty()) {
    throw InputError(fence_file +
                     ": it holds no areas; draw polygons, name a line 'fence' or 'keep out', or in "
                     "CSV write that in a column 'area'");
  }
  itinerary.areas.insert(itinerary.areas.end(), areas.begin(), areas.end());
  return itinerary;
}

Itinerary ParseItinerary(const std::vector<std::string>& words, Units units,
                         const MissionStyle& style) {
  static const std::regex extension(R"(\.[a-z]{3,})");
  const std::string text = fmt::format("{}", fmt::join(words, " "));
  if (words.empty() && style.cover_m) return {{}, {}, style};
  if (words.empty()) throw InputError("name a place, a file, home or back");
  if (text == "home" || text == "back")
    return {{{text == "home" ? Shape::Kind::kHome : Shape::Kind::kBack, text}}, {}, style};
  std::error_code error;
  const bool is_file =
      std::filesystem::exists(text, error) ||
      (!error && !LowerCase(text).starts_with("geo:") &&
       std::regex_match(LowerCase(std::filesystem::path(text).extension()), extension));
  if (!is_file) return {{PointAt(ParsePlace(text, units))}, {}, style};
  if (units != Units::kEither) {
    throw InputError(text + ": a file says its own units; --metres and --lat-lon are for a place");
  }
  return ReadItinerary(text, "", style);
}

}  // namespace screeway
