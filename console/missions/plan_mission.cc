// JSON mission files: QGroundControl's plans are read here, and GeoJSON is passed on to GDAL.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "common/input_error.h"
#include "console/missions/mavlink_items.h"

namespace screeway {
namespace {

using Json = nlohmann::json;

// The error's text without nlohmann's "[json.exception...]" prefix.
std::string CauseOf(const Json::exception& error) {
  const std::string text = error.what();
  return text.substr(text.find("] ") + 2);
}

// GDAL would silently drop a point with a null coordinate, or its whole ring.
bool HasNullCoordinate(const Json& json, bool in_coordinates) {
  if (in_coordinates && json.is_array() && json.size() >= 2 &&
      (json[0].is_null() || json[1].is_null()))
    return true;
  if (!json.is_structured()) return false;
  for (const auto& [key, value] : json.items()) {
    if (HasNullCoordinate(value, in_coordinates || (json.is_object() && key == "coordinates")))
      return true;
  }
  return false;
}

class Plan {
 public:
  Plan(const std::string& file, const Json& plan) : file_(file), source_(file) {
    try {
      if (plan.contains("mission")) ReadItems(plan["mission"]);
      if (plan.contains("geoFence")) ReadFence(plan["geoFence"]);
    } catch (const Json::exception& error) {
      Fail(CauseOf(error));
    }
  }

  const std::vector<Shape>& shapes() const { return shapes_; }

 private:
  [[noreturn]] void Fail(const std::string& why) const { throw InputError(source_ + ": " + why); }

  WrittenPlace PlaceAt(const Json& numbers) const {
    return {Units::kDegrees, numbers.at(0).get<double>(), numbers.at(1).get<double>(), source_};
  }

  void ReadItems(const Json& mission) {
    std::vector<MavlinkItem> items;
    int number = 0;
    for (const Json& item : mission.at("items")) {
      source_ = fmt::format("{}: item {}", file_, ++number);
      if (item.at("type") == "SimpleItem") {
        items.push_back(ItemOf(item));
      } else if (item.contains("TransectStyleComplexItem")) {
        const Json& parts = item["TransectStyleComplexItem"].at("Items");
        if (parts.empty()) Fail("the pattern holds no waypoints");
        for (const Json& part : parts) items.push_back(ItemOf(part));
      } else {
        Fail(fmt::format("a pattern of the kind '{}' holds no waypoints; use a survey",
                         item.value("complexItemType", "")));
      }
    }
    shapes_ = ShapesOfItems(items);
  }

  MavlinkItem ItemOf(const Json& json) const {
    MavlinkItem item{source_, json.value("doJumpId", -1), json.at("command"),
                     json.value("frame", -1)};
    Json numbers = json.value("params", Json::array());
    // Early versions keep the place apart from the other parameters.
    if (json.contains("coordinate")) {
      for (const int k : {0, 1}) numbers[4 + k] = json["coordinate"].at(k);
    }
    for (std::size_t k = 0; k < std::min(numbers.size(), item.parameters.size()); ++k)
      item.parameters[k] = numbers.at(k).is_null() ? 0 : numbers.at(k).get<double>();
    if (numbers.size() < item.parameters.size() && GoesToPlace(item)) Fail("its place is missing");
    return item;
  }

  void AddPolygon(const Json& corners, Side side) {
    shapes_.push_back({Shape::Kind::kPolygon, source_, side});
    for (const Json& corner : corners) shapes_.back().places.push_back(PlaceAt(corner));
  }

  void ReadFence(const Json& fence) {
    const auto side = [](const Json& area) {
      return area.at("inclusion").get<bool>() ? Side::kInside : Side::kOutside;
    };
    source_ = file_ + ": geoFence";
    // Version 1 has one polygon, which holds the vehicle in.
    if (!fence.value("polygon", Json()).empty()) AddPolygon(fence["polygon"], Side::kInside);
    int number = 0;
    for (const Json& area : fence.value("polygons", Json())) {
      source_ = fmt::format("{}: fence polygon {}", file_, ++number);
      AddPolygon(area.at("polygon"), side(area));
    }
    number = 0;
    for (const Json& area : fence.value("circles", Json())) {
      source_ = fmt::format("{}: fence circle {}", file_, ++number);
      if (area.value("homeCentered", false)) Fail(kNoHomeCircle);
      const Json& circle = area.at("circle");
      shapes_.push_back(
          {Shape::Kind::kCircle, source_, side(area), {PlaceAt(circle.at("center"))}});
      shapes_.back().radius_m = circle.at("radius");
    }
  }

  std::string file_;
  std::string source_;
  std::vector<Shape> shapes_;
};

}  // namespace

std::vector<Shape> ReadJson(const std::string& file, const std::string& text) {
  constexpr int kDeepest = 64;
  Json json;
  try {
    json = Json::parse(text, [&](int depth, Json::parse_event_t, Json&) {
      if (depth > kDeepest) throw InputError(file + ": it is nested too deeply");
      return true;
    });
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("{}: {}", file, CauseOf(error)));
  }
  if (HasNullCoordinate(json, false)) throw InputError(file + ": one of its coordinates is null");
  if (!json.contains("fileType")) return ReadGis(file, text, GisFormat::kGeoJson);
  if (json["fileType"] != "Plan") throw InputError(file + ": its fileType is not \"Plan\"");
  return Plan(file, json).shapes();
}

}  // namespace screeway
