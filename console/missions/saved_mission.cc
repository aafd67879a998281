#include "console/missions/saved_mission.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "common/conversions.h"
#include "common/input_error.h"
#include "common/places/orders_check.h"
#include "planner/course/region.h"
#include "proto/operator.pb.h"

namespace screeway {
namespace {

using SavedJson = nlohmann::ordered_json;

constexpr const char* kSavedMark = "screeway_mission";
constexpr int kSavedVersion = 1;

class MissionWriter {
 public:
  explicit MissionWriter(const std::optional<Geodetic>& origin) {
    if (origin) frame_.emplace(*origin);
  }

  void Add(const Task& task) {
    SavedJson details = SavedJson::object();
    for (const auto& [key, value] : {std::pair("speed", task.speed_m_s()),
                                     {"radius", task.radius_m()},
                                     {"pause", task.pause_s()}}) {
      if (value > 0) details[key] = value;
    }
    if (task.has_corridor_m()) details["corridor"] = task.corridor_m();
    if (task.goal().has_heading_rad())
      details["heading"] = Degrees(task.goal().heading_rad() - Convergence(task.goal().place()));
    if (task.has_cover()) {
      details["spacing_m"] = task.cover().spacing_m();
      if (task.cover().has_angle_rad())
        details["row_angle_deg"] = Degrees(task.cover().angle_rad());
      Add("cover", details, nullptr);
    } else if (task.goal().home() || task.route().back()) {
      Add(task.has_goal() ? "home" : "back", details, nullptr);
    } else if (task.has_goal()) {
      Add("goal", details,
          {{"type", "Point"}, {"coordinates", PositionOf(ToVec2(task.goal().place()))}});
    }
    AddSections(task, details);
  }

  void Add(const char* role, const Area& area, const SavedJson& details = SavedJson::object()) {
    SavedJson ring = SavedJson::array();
    for (const Vec2 corner : CornersOf(area)) ring.push_back(PositionOf(corner));
    ring.push_back(SavedJson(ring[0]));
    Add(role, details, {{"type", "Polygon"}, {"coordinates", SavedJson::array({ring})}});
  }

  // One feature a line, so that the file is easy to read and to diff.
  std::string Text(std::uint32_t laps) const {
    const SavedJson mark{{"version", kSavedVersion},
                         {"units", frame_ ? "degrees" : "metres"},
                         {"laps", std::max(laps, 1U)}};
    return fmt::format(R"({{"type":"FeatureCollection","{}":{},"features":[{}]}})", kSavedMark,
                       mark.dump(), features_ + "\n") +
           "\n";
  }

 private:
  void AddSections(const Task& task, const SavedJson& details) {
    bool is_first = true;
    for (const Route::Section& section : task.route().sections()) {
      SavedJson line = SavedJson::array();
      for (int k = 0; k < section.x_m_size(); ++k)
        line.push_back(PositionOf({section.x_m(k), section.y_m(k)}));
      if (line.size() == 1) line.push_back(SavedJson(line[0]));
      SavedJson own = details;
      if (&section != &*task.route().sections().rbegin()) own.erase("pause");
      if (section.speed_m_s() > 0) own["speed"] = section.speed_m_s();
      if (section.reverse()) own["reverse"] = true;
      if (!is_first) own["joined"] = section.any_way() ? "by any way" : "directly";
      is_first = false;
      Add("route", own, {{"type", "LineString"}, {"coordinates", line}});
    }
  }

  void Add(const char* role, const SavedJson& details, const SavedJson& geometry) {
    SavedJson properties{{"role", role}};
    properties.update(details);
    const SavedJson feature{
        {"type", "Feature"}, {"properties", properties}, {"geometry", geometry}};
    features_ += (features_.empty() ? "\n" : ",\n") + feature.dump();
  }

  double Convergence(const Point& place) const {
    return frame_ ? frame_->ConvergenceRad(frame_->ToGeodetic(ToVec2(place))) : 0;
  }

  // Rounded to a millimetre or finer.
  SavedJson PositionOf(Vec2 place) const {
    if (!frame_) return {std::round(place.x * 1e3) / 1e3, std::round(place.y * 1e3) / 1e3};
    const Geodetic position = frame_->ToGeodetic(place);
    return {std::round(position.lon_deg * 1e9) / 1e9, std::round(position.lat_deg * 1e9) / 1e9};
  }

  std::optional<LocalFrame> frame_;
  std::string features_;
};

Shape ShapeOfFeature(const SavedJson& feature, Units units, const std::string& source) {
  using Kind = Shape::Kind;
  static const std::map<std::string, std::pair<Kind, Side>> roles{
      {"goal", {Kind::kPoint, Side::kUnsaid}},
      {"route", {Kind::kLine, Side::kUnsaid}},
      {"cover", {Kind::kCover, Side::kUnsaid}},
      {"home", {Kind::kHome, Side::kUnsaid}},
      {"back", {Kind::kBack, Side::kUnsaid}},
      {"keep in", {Kind::kPolygon, Side::kInside}},
      {"keep out", {Kind::kPolygon, Side::kOutside}},
      {"speed zone", {Kind::kPolygon, Side::kUnsaid}}};
  const SavedJson& details = feature.at("properties");
  const auto role = roles.find(details.value("role", ""));
  if (role == roles.end())
    throw InputError(
        source +
        ": its role must be goal, route, cover, home, back, keep in, keep out or speed zone");
  Shape shape{role->second.first, source, role->second.second};
  // A GIS gives every feature every property, and leaves the unused ones null.
  const auto has = [&](const char* key) {
    return details.contains(key) && !details[key].is_null();
  };
  const auto amount = [&](const char* key) {
    const double value = has(key) ? details[key].get<double>() : 0;
    if (value < 0) throw InputError(fmt::format("{}: its {} must not be negative", source, key));
    return value;
  };
  shape.speed_m_s = amount("speed");
  shape.radius_m = amount("radius");
  shape.pause_s = amount("pause");
  shape.spacing_m = amount("spacing_m");
  if (has("corridor")) shape.corridor_m = amount("corridor");
  for (const char* key : {"heading", "row_angle_deg"}) {
    if (has(key)) shape.heading_rad = WrapAngle(Radians(details[key].get<double>()));
  }
  shape.reverse = has("reverse") && details["reverse"].get<bool>();
  shape.goes_on = has("joined") && details["joined"] == "directly";
  shape.stands_alone = !has("joined");
  if (role->first == "speed zone" && shape.speed_m_s == 0)
    throw InputError(source + ": a speed zone needs a speed");

  const auto places_of = [&](const SavedJson& positions) {
    std::vector<WrittenPlace> places;
    for (const SavedJson& position : positions) {
      const double first = position.at(0);
      const double second = position.at(1);
      places.push_back(units == Units::kMetres ? WrittenPlace{units, first, second, source}
                                               : WrittenPlace{units, second, first, source});
    }
    if (places.empty()) throw InputError(source + ": it has no coordinates");
    return places;
  };
  const auto coordinates = [&]() -> const SavedJson& {
    return feature.at("geometry").at("coordinates");
  };
  if (shape.kind == Kind::kPoint) shape.places = places_of(SavedJson::array({coordinates()}));
  if (shape.kind == Kind::kLine) shape.places = places_of(coordinates());
  if (shape.kind != Kind::kPolygon) return shape;
  shape.places = places_of(coordinates().at(0));
  for (std::size_t k = 1; k < coordinates().size(); ++k)
    shape.holes.push_back(places_of(coordinates().at(k)));
  return shape;
}

}  // namespace

std::string ToSavedMission(const Orders& orders, const std::optional<Geodetic>& origin) {
  if (const std::string fault = FindFault(orders); !fault.empty()) throw InputError(fault);
  MissionWriter writer(origin);
  for (const Point& place : orders.goals()) {
    Task task;
    *task.mutable_goal()->mutable_place() = place;
    writer.Add(task);
  }
  for (const Task& task : orders.tasks()) writer.Add(task);
  for (const Area& area : orders.fence().keep_in()) writer.Add("keep in", area);
  for (const Area& area : orders.fence().keep_out()) writer.Add("keep out", area);
  for (const SpeedZone& zone : orders.fence().speed_zones())
    writer.Add("speed zone", zone.area(), {{"speed", zone.speed_m_s()}});
  return writer.Text(orders.laps());
}

std::optional<Itinerary> ReadSavedMission(const std::string& file, const std::string& text) {
  if (text.find(fmt::format("\"{}\"", kSavedMark)) == std::string::npos) return std::nullopt;
  std::string source = file;
  try {
    constexpr int kDeepestNesting = 16;
    const SavedJson json =
        SavedJson::parse(text, [&](int depth, SavedJson::parse_event_t, SavedJson&) {
          if (depth > kDeepestNesting) throw InputError(file + ": it is nested too deeply");
          return true;
        });
    if (!json.contains(kSavedMark)) return std::nullopt;
    const SavedJson& mark = json[kSavedMark];
    if (mark.at("version") != kSavedVersion) {
      throw InputError(
          fmt::format("{}: it is a mission of version {:.20}, and this release reads {}", file,
                      mark["version"].dump(), kSavedVersion));
    }
    const Units units =
        mark.value("units", "degrees") == "metres" ? Units::kMetres : Units::kDegrees;
    const double laps = mark.value("laps", 1.0);
    if (!(laps >= 1 && laps <= 10'000))
      throw InputError(file + ": its laps must be from 1 to 10000");
    Itinerary itinerary{{}, {}, {.laps = static_cast<int>(laps)}};
    for (const SavedJson& feature : json.at("features")) {
      source =
          fmt::format("{}, feature {}", file, itinerary.steps.size() + itinerary.areas.size() + 1);
      const Shape shape = ShapeOfFeature(feature, units, source);
      (shape.kind == Shape::Kind::kPolygon ? itinerary.areas : itinerary.steps).push_back(shape);
    }
    return itinerary;
  } catch (const SavedJson::exception& error) {
    const std::string_view cause = error.what();
    throw InputError(fmt::format("{}: it is not as the dashboard saves it: {}", source,
                                 cause.substr(cause.find("] ") + 2)));
  }
}

}  // namespace screeway
