#include "planner/map/map_placement.h"

#include "common/conversions.h"
#include "common/places/local_frame.h"
#include "planner/map/cost_raster.h"

namespace screeway {
namespace {

constexpr double kFarthestOrigin = 1e5;

}  // namespace

std::optional<Frame> FrameOf(const GeoPoint& theirs, const GeoPoint& ours, Vec2 vehicle) {
  if (theirs.lat_deg() == ours.lat_deg() && theirs.lon_deg() == ours.lon_deg()) {
    return Frame(Pose2());
  }
  const LocalFrame their_frame(ToGeodetic(theirs));
  const LocalFrame our_frame(ToGeodetic(ours));
  if (!(Norm(our_frame.ToLocal(their_frame.origin())) < kFarthestOrigin)) return std::nullopt;
  const Geodetic place = our_frame.ToGeodetic(vehicle);
  const double turn = our_frame.ConvergenceRad(place) - their_frame.ConvergenceRad(place);
  return Frame({vehicle - Frame({{}, turn}).ToWorld(their_frame.ToLocal(place)), turn});
}

void MoveInto(const Frame& frame, Mission& mission) {
  const auto move = [&](Point& point) { point = ToPoint(frame.ToWorld(ToVec2(point))); };
  if (mission.has_goal()) move(*mission.mutable_goal());
  for (Point& goal : *mission.mutable_later_goals()) move(goal);
  for (GoalEnd& end : *mission.mutable_ended_goals()) move(*end.mutable_goal());
  if (!mission.has_fence()) return;
  Fence& fence = *mission.mutable_fence();
  for (auto* areas : {fence.mutable_keep_in(), fence.mutable_keep_out()}) {
    for (Area& area : *areas) std::ranges::for_each(*area.mutable_corners(), move);
  }
}

PlacedRaster::PlacedRaster(const CostRaster& raster, const Frame& map)
    : raster_(&raster),
      corner_(
          {map.ToWorld(ToVec2(raster.corner())), Bearing(map.forward()) + raster.heading_rad()}),
      size_{static_cast<double>(raster.width()),
            static_cast<double>(raster.costs().size()) / raster.width()} {}

std::uint8_t PlacedRaster::CostAt(Vec2 point) const {
  const auto [column, row] = 1 / raster_->pixel_size_m() * corner_.ToLocal(point);
  if (column < 0 || row < 0 || column >= size_.x || row >= size_.y) return kUnknownCost;
  return raster_->costs()[static_cast<std::size_t>(row) * raster_->width() +
                          static_cast<std::size_t>(column)];
}

Vec2 PlacedRaster::Centre() const { return corner_.ToWorld(raster_->pixel_size_m() / 2 * size_); }

double PlacedRaster::Radius() const { return raster_->pixel_size_m() / 2 * Norm(size_); }

}  // namespace screeway
