// What the readers of mission files give. Each throws InputError, naming `file`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "console/missions/place.h"

namespace screeway {

// The side of an outline on which the vehicle must stay.
enum class Side { kUnsaid, kInside, kOutside };

struct Shape {
  enum class Kind { kPoint, kLine, kPolygon, kCircle, kHome, kBack, kCover };

  Kind kind = Kind::kPoint;
  std::string source;
  Side side = Side::kUnsaid;
  std::vector<WrittenPlace> places = {};
  std::vector<std::vector<WrittenPlace>> holes = {};
  double radius_m = 0;  // Of a circle, or of arrival at a point.
  // The speed limit on the way to a point, on a line or in an area; 0 for none.
  double speed_m_s = 0;
  double pause_s = 0;
  std::optional<double> heading_rad = {};  // From east. For a coverage, the rows' angle.
  // For a line: whether it is driven in reverse, and whether it directly continues the line before.
  bool reverse = false;
  bool goes_on = false;
  bool stands_alone = false;  // The shape begins a new route, even after another line.
  double spacing_m = 0;       // Of a coverage's rows.
  std::optional<double> corridor_m = {};
};

enum class GisFormat { kGpx, kKml, kGeoJson, kShapefile, kGeoPackage };

std::vector<Shape> ReadGis(const std::string& file, const std::string& text, GisFormat format);
// For the formats that are not text. `path` is as GDAL takes it.
std::vector<Shape> ReadGisFile(const std::string& file, const std::string& path, GisFormat format);
// Mission Planner's and MAVProxy's lists of mission items, and of the corners of a polygon.
std::vector<Shape> ReadWaypoints(const std::string& file, const std::string& text);
bool IsCornerList(const std::string& text);
std::vector<Shape> ReadCornerList(const std::string& file, const std::string& text);
std::vector<Shape> ReadNav2(const std::string& file, const std::string& text);
// A run's trajectory.csv, which the map.pb beside it places on the earth.
std::vector<Shape> ReadTaughtRoute(const std::string& file);
std::vector<Shape> ReadCsv(const std::string& file, const std::string& text);
// A QGroundControl plan, or else GeoJSON.
std::vector<Shape> ReadJson(const std::string& file, const std::string& text);

}  // namespace screeway
