#include "console/run/coverage_log.h"

#include <nlohmann/json.hpp>

#include "common/conversions.h"
#include "planner/course/region.h"
#include "proto/bridge.pb.h"

namespace screeway {
namespace {

// A share of the rows' spacing. Slivers between rows that are thinner than this come from the error
// of the pose, and an implement's overlap covers them.
constexpr double kSliverShare = 0.2;

}  // namespace

CoverageLog::CoverageLog(EventLoop& loop, Vehicle vehicle) {
  loop.Subscribe(topics::kWork, [this](const Work& work) {
    work_ = work;
    if (work.spacing_m() > 0) spacing_m_ = work.spacing_m();
  });
  loop.Subscribe(topics::kMission, [this](const Mission& mission) {
    if (work_.spacing_m() > 0 && mission.progress().work_m() > 0) fence_ = mission.fence();
  });
  loop.Subscribe(topics::kVehicle, [this](const VehicleState& state) {
    if (state.has_origin()) origin_ = ToGeodetic(state.origin());
  });
  SubscribeToTrajectory(loop, vehicle, [this](const Pose& pose) {
    if (work_.on_row() && pose.time_s() < work_.expiry_s()) {
      if (pose.speed_m_s() != 0) passes_.back().push_back(ToPose2(pose).position);
    } else if (!passes_.back().empty()) {
      passes_.back() = Thinned(passes_.back(), spacing_m_ / 100);
      passes_.emplace_back();
    }
  });
}

std::optional<CoverageLog::Result> CoverageLog::Measure() const {
  if (fence_.keep_in().empty()) return std::nullopt;
  std::vector<Region> swaths;
  swaths.reserve(passes_.size());
  for (const Polyline& pass : passes_) swaths.push_back(Region::Along(pass, spacing_m_ / 2));
  const Region field = Region::Within(fence_);
  const double sliver = kSliverShare * spacing_m_ / 2;
  const Region uncovered = field.Without(Region::Union(swaths)).Grown(-sliver).Grown(sliver);

  const auto ring_of = [this](Polyline corners) {
    corners.push_back(corners[0]);
    nlohmann::ordered_json ring = nlohmann::ordered_json::array();
    for (const Vec2 corner : corners) {
      const Geodetic place =
          origin_ ? LocalFrame(*origin_).ToGeodetic(corner) : Geodetic{corner.y, corner.x};
      ring.push_back(
          {std::round(place.lon_deg * 1e8) / 1e8, std::round(place.lat_deg * 1e8) / 1e8});
    }
    return ring;
  };
  nlohmann::ordered_json features = nlohmann::ordered_json::array();
  for (const Region::Part& part : uncovered.Parts()) {
    nlohmann::ordered_json rings = nlohmann::ordered_json::array({ring_of(part.outline)});
    for (const Polyline& hole : part.holes) rings.push_back(ring_of(hole));
    features.push_back(
        {{"type", "Feature"},
         {"properties",
          {{"name", "uncovered"}, {"area_m2", std::round(100 * Region::Of(part).area()) / 100}}},
         {"geometry", {{"type", "Polygon"}, {"coordinates", rings}}}});
  }
  return Result{
      field.area(), uncovered.area(),
      nlohmann::ordered_json{{"type", "FeatureCollection"}, {"features", features}}.dump() + "\n"};
}

}  // namespace screeway
