#include "planner/map/map_placement.h"

#include "common/conversions.h"
#include "common/places/local_frame.h"
#include "planner/map/cost_raster.h"

namespace screeway {
namespace {

constexpr double kFarthestOrigin = 1e5;

}  // namespace

std::optional<Frame> FrameOf(const GeoPoint& theirs, const GeoPoint& ours, Vec2 vehicle) {
  if (theirs.SerializeAsString() == ours.SerializeAsString()) return Frame(Pose2());
  const LocalFrame their_frame(ToGeodetic(theirs));
  const LocalFrame our_frame(ToGeodetic(ours));
  if (!(Norm(our_frame.ToLocal(their_frame.origin())) < kFarthestOrigin)) return std::nullopt;
  const Geodetic place = our_frame.ToGeodetic(vehicle);
  const double turn = our_frame.ConvergenceRad(place) - their_frame.ConvergenceRad(place);
  return Frame({vehicle - Frame({{}, turn}).ToWorld(their_frame.ToLocal(place)), turn});
}

void MoveMissionInto(const Frame& frame, SavedMap& map) {
  const double turn = Bearing(frame.forward());
  const auto move = [&](Point& point) { point = ToPoint(frame.ToWorld(ToVec2(point))); };
  const auto move_line = [&](auto& line) {
    for (int k = 0; k < std::min(line.x_m_size(), line.y_m_size()); ++k) {
      const Vec2 moved = frame.ToWorld({line.x_m(k), line.y_m(k)});
      line.set_x_m(k, moved.x);
      line.set_y_m(k, moved.y);
    }
  };
  const auto move_fence = [&](Fence& fence) {
    for (auto* areas : {fence.mutable_keep_in(), fence.mutable_keep_out()}) {
      for (Area& area : *areas) std::ranges::for_each(*area.mutable_corners(), move);
    }
    for (SpeedZone& zone : *fence.mutable_speed_zones())
      std::ranges::for_each(*zone.mutable_area()->mutable_corners(), move);
  };
  Mission& mission = *map.mutable_mission();
  if (mission.has_goal()) move(*mission.mutable_goal());
  if (mission.has_home()) move(*mission.mutable_home());
  for (Point& goal : *mission.mutable_later_goals()) move(goal);
  for (GoalEnd& end : *mission.mutable_ended_goals()) move(*end.mutable_goal());
  for (Stretch& stretch : *mission.mutable_skipped()) {
    move(*stretch.mutable_from());
    move(*stretch.mutable_to());
  }
  if (mission.has_fence()) move_fence(*mission.mutable_fence());
  move_line(*map.mutable_trail());

  MissionPlan& plan = *map.mutable_plan();
  move(*plan.mutable_task_start());
  plan.set_task_start_heading_rad(plan.task_start_heading_rad() + turn);
  move_fence(*plan.mutable_task_fence());
  for (Task& task : *plan.mutable_tasks()) {
    if (task.goal().has_place()) move(*task.mutable_goal()->mutable_place());
    if (task.goal().has_heading_rad())
      task.mutable_goal()->set_heading_rad(WrapAngle(task.goal().heading_rad() + turn));
    if (task.cover().has_angle_rad())
      task.mutable_cover()->set_angle_rad(WrapAngle(task.cover().angle_rad() + turn));
    if (task.has_route())
      std::ranges::for_each(*task.mutable_route()->mutable_sections(), move_line);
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
