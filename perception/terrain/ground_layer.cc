#include "perception/terrain/ground_layer.h"

namespace screeway {
namespace {

// A hollow takes away this much support, a dip half as much, and a bridge adds 1. So one dip
// outweighs the several sweeps whose beams fall on either side of a narrow trench.
constexpr int kHollowWeight = 8;
// Heights are compared between sweeps within this share of the ground's range.
constexpr double kNearShare = 0.75;
// A bound on the ground's height rises by this many step heights a second, so a wrong one passes.
constexpr double kBoundRise = 0.2;
constexpr int kLongestGapInATrench = 10;  // In cells.

void Undermine(int weight, int floor, Ground& ground) {
  // One measurement may have been of dust.
  if (ground.measurements > 1 || ground.support <= floor) return;
  ground.support = static_cast<std::int8_t>(std::max(ground.support - weight, floor));
}

}  // namespace

Terrain Ground::terrain() const {
  if (steep.failed() || ledge.failed() || uneven.failed()) return TERRAIN_OBSTACLE;
  if (support > 0) return steep.suspect() ? TERRAIN_UNSEEN : TERRAIN_FREE;
  return support <= -kHollowWeight ? TERRAIN_HOLE : TERRAIN_UNSEEN;
}

GroundLayer::GroundLayer(const Config& config, int side)
    : lattice_(config.perception().cell_size_m()),
      near_range_(static_cast<float>(kNearShare * config.perception().ground_range_m())),
      cells_(side),
      plants_(side / 2),
      ditch_depth_(static_cast<float>(config.perception().ditch_depth_m())),
      bound_rise_m_s_(static_cast<float>(kBoundRise * config.perception().step_height_m())) {}

void GroundLayer::NotePlants(Cell cell, float height_error) {
  for (const Cell corner : {Cell{2, 2}, Cell{-2, 2}, Cell{2, -2}, Cell{-2, -2}}) {
    plants_.At(BlockOf(cell + corner)) = {sweep_,
                                          std::max(PlantErrorAt(cell + corner), height_error)};
  }
}

void GroundLayer::Add(const Sweep& sweep, const GroundView& view) {
  if (!first_s_) first_s_ = sweep.time_s();
  now_s_ = static_cast<float>(sweep.time_s() - *first_s_);
  view.near_box().ForEach([&](Cell cell) {
    const GroundView::Place& place = view.At(cell);
    if (place.error < INFINITY && PlantErrorAt(cell) > 0) BoundGround(sweep, place, cell);
    if (place.sighting == Sighting::kNone) return;
    const bool sunken = place.sighting == Sighting::kDip || place.sighting == Sighting::kHollow;
    if (sunken && PlantErrorAt(cell) > ditch_depth_) return;
    Ground& ground = cells_.At(cell);
    AddSighting(place, sweep.moving(), ground);
    if (!place.seen()) return;
    // A bridge smooths a step over, so it replaces no recent measurement.
    const bool recent = ground.range < INFINITY && ground.time_s > now_s_ - kComparableSeconds;
    const bool measured = place.sighting == Sighting::kMeasured;
    if (recent && ground.z_measured && !measured) return;
    const float z = static_cast<float>(sweep.origin().z()) + (measured ? place.lowest : place.z);
    const Vec2 offset = lattice_.Centre(cell) - sweep.centre();
    if (recent && ground.z_measured) disagreement_.Add(offset, z - ground.z);
    // Dust and plants only ever lift an echo, so a lower one is the likelier to be right.
    const float share = !recent || ground.z_measured != measured ? 1 : z < ground.z ? 0.8F : 0.3F;
    ground.z = std::lerp(ground.z, z, share);
    ground.z_measured = measured;
    ground.range = static_cast<float>(Norm(offset));
    ground.time_s = now_s_;
  });
  disagreement_.EndSweep();
  CloseSmallGaps(view.near_box());
  for (const Cell cell : sunken_) JoinTrench(cell);
}

void GroundLayer::BoundGround(const Sweep& sweep, const GroundView::Place& place, Cell cell) {
  const auto range = static_cast<float>(Distance(lattice_.Centre(cell), sweep.centre()));
  const float bound_z = static_cast<float>(sweep.origin().z()) + place.z + place.error +
                        std::max(kTiltError, disagreement_.tilt()) * range;
  if (bound_z >= HighestGroundAt(cell)) return;
  At(cell).bound_z = bound_z;
  At(cell).bound_time_s = now_s_;
}

// A vehicle at rest takes the same look again and again, which adds no evidence.
void GroundLayer::AddSighting(const GroundView::Place& place, bool moving, Ground& ground) {
  switch (place.sighting) {
    case Sighting::kMeasured:
      ground.support = 2;
      ground.measurements = std::min(ground.measurements + 1, 3);
      return;
    case Sighting::kBlind:
    case Sighting::kBridged:
      if (ground.support == 0 || (moving && ground.support < 2 && place.seen())) ++ground.support;
      return;
    case Sighting::kDip:
      return Undermine(kHollowWeight / 2, moving ? -2 * kHollowWeight : 1 - kHollowWeight, ground);
    default:
      return Undermine(kHollowWeight, -2 * kHollowWeight, ground);
  }
}

void GroundLayer::AddHollow(Cell cell) {
  Undermine(kHollowWeight, -2 * kHollowWeight, cells_.At(cell));
}

void GroundLayer::Assume(Cell cell, Terrain terrain) {
  Ground& ground = cells_.At(cell);
  if (terrain == TERRAIN_FREE) {
    ground.support = 2;
    ground.steep = ground.ledge = ground.uneven = {};
  } else {
    ground.support = terrain == TERRAIN_HOLE ? -2 * kHollowWeight : 0;
    ground.measurements = 0;
  }
}

// Between two pieces of a trench, the beams have more likely missed it than found a bridge. So only
// ground that was measured counts there.
void GroundLayer::JoinTrench(Cell piece) {
  for (const Cell way : {Cell{1, 0}, Cell{1, 1}, Cell{0, 1}, Cell{-1, 1}}) {
    Cell end = piece + way;
    for (int gap = 0; gap < kLongestGapInATrench; ++gap, end = end + way) {
      if (Get(end).support < 0 || Get(end).measurements > 0) break;
    }
    if (Get(end).support >= 0) continue;
    for (Cell cell = piece + way; cell != end; cell = cell + way) At(cell).support = 0;
  }
}

// A gap of one cell can hide nothing that harms, unless it is a piece of a trench.
void GroundLayer::CloseSmallGaps(const CellBox& box) {
  const auto there = [this](Cell cell) { return cells_.Get(cell).support > 0; };
  sunken_.clear();
  box.ForEach([&](Cell cell) {
    const std::int8_t support = cells_.Get(cell).support;
    if (support < 0) sunken_.push_back(cell);
    if (support > 0 || support <= -kHollowWeight) return;
    const bool across = there(cell + kSides[0]) && there(cell + kSides[1]);
    const bool along = there(cell + kSides[2]) && there(cell + kSides[3]);
    if (!across && !along) return;
    int around = 0;
    CellBox::Around(cell, 1).ForEach([&](Cell other) { around += static_cast<int>(there(other)); });
    if (support == 0 || around >= 7) cells_.At(cell).support = 1;
  });
}

}  // namespace screeway
