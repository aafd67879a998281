#include "planner/map/landmark_store.h"

#include "common/grid/cell_patch.h"
#include "planner/map/map_placement.h"

namespace screeway {
namespace {

// Well within what one message may hold.
constexpr int kMostLandmarks = 500'000;

}  // namespace

LandmarkStore::LandmarkStore(const std::optional<SavedMap>& saved) {
  if (!saved || saved->patches().empty()) return;
  cell_size_m_ = saved->cell_size_m();
  if (saved->has_origin()) origin_ = saved->origin();
  const Lattice lattice(cell_size_m_);
  for (const CellPatch& patch : saved->patches()) {
    ForEachSeenCell(patch, [&](Cell cell, Terrain terrain) {
      if (terrain == TERRAIN_OBSTACLE) places_.push_back(lattice.Centre(cell));
    });
  }
}

Landmarks LandmarkStore::Near(Vec2 vehicle, double radius_m,
                              const std::optional<GeoPoint>& origin) const {
  Landmarks near;
  near.set_cell_size_m(cell_size_m_);
  const std::optional<Frame> frame =
      NeedsOrigin() && origin ? FrameOf(*origin_, *origin, vehicle) : Frame(Pose2());
  if (!frame) return near;
  const Vec2 centre = frame->ToLocal(vehicle);
  for (const Vec2 place : places_) {
    if (Distance(place, centre) > radius_m || near.places_m_size() == 2 * kMostLandmarks) continue;
    const Vec2 placed = frame->ToWorld(place);
    near.add_places_m(static_cast<float>(placed.x));
    near.add_places_m(static_cast<float>(placed.y));
  }
  return near;
}

}  // namespace screeway
