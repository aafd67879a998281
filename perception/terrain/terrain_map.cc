#include "perception/terrain/terrain_map.h"

#include <utility>

#include "perception/terrain/crest_patch.h"

namespace screeway {

TerrainMap::TerrainMap(const Config& config)
    : body_(BodyOf(config.vehicle())),
      lattice_(config.perception().cell_size_m()),
      ground_range_(config.perception().ground_range_m()),
      sees_all_round_(config.rangefinder().horizontal_fov_deg() == 360),
      view_(config),
      side_(view_.side()),
      ground_(config, side_),
      tests_(config),
      occupancy_(config, side_),
      readings_(side_) {}

void TerrainMap::Add(const Sweep& sweep, const Pose2& vehicle, bool trust_ring) {
  if (!first_s_) first_s_ = sweep.time_s();
  now_s_ = static_cast<float>(sweep.time_s() - *first_s_);
  view_.Find(sweep, trust_ring);
  MoveWindowTo(view_.box());
  if (!sees_all_round_) NoteFieldOfView(sweep);
  judged_.clear();
  occupancy_.Add(sweep, view_, ground_, judged_);
  ground_.ForgetPlants();
  for (const Cell cell : judged_) {
    const OccupancyColumn& column = occupancy_.Get(cell);
    if (column.solid || column.hindrance == 0) continue;
    const double far = Distance(lattice_.Centre(cell), sweep.centre()) / ground_range_;
    ground_.NotePlants(cell, static_cast<float>(column.top * std::min(far * far, 1.0)));
  }
  ground_.Add(sweep, view_);
  for (const Cell cell : judged_) {
    // The lowest echo of a solid is not from the ground.
    if (occupancy_.Get(cell).solid) ground_.Assume(cell, TERRAIN_UNSEEN);
  }
  tests_.Run(view_, Frame(vehicle), ground_);
  for (const Cell cell : judged_) {
    if (!view_.near_box().Contains(cell)) Read(cell);
  }
  view_.near_box().ForEach([this](Cell cell) { Read(cell); });
}

void TerrainMap::AddVehicle(const Pose2& pose) {
  const Frame frame(pose);
  const double inset = lattice_.size() / 2;
  const Footprint inner{body_.front - inset, body_.rear - inset, body_.half_width - inset};
  Overlap(window_, CellBox::Around(lattice_.CellAt(pose.position), lattice_.CellsIn(body_.Reach())))
      .ForEach([&](Cell cell) {
        if (inner.DistanceTo(frame.ToLocal(lattice_.Centre(cell))) > 0) return;
        ground_.Assume(cell, TERRAIN_FREE);
        if (occupancy_.Get(cell).solid) occupancy_.Clear(cell);
        Read(cell);
      });
}

void TerrainMap::Remember(const CellPatch& patch) {
  const CellBox box = BoxOf(patch);
  ForEachSeenCell(patch, [&](Cell cell, Terrain terrain) {
    if (!window_.Contains(cell) || readings_.Get(cell).was_hazard) return;
    if (terrain == TERRAIN_OBSTACLE) {
      // All that is known of the solid is its outline.
      int beside = 0;
      Overlap(box, CellBox::Around(cell, 1)).ForEach([&](Cell other) {
        beside += static_cast<int>(TerrainOf(patch, box.IndexOf(other)) == TERRAIN_OBSTACLE);
      });
      occupancy_.AssumeSolid(cell, beside > 2);
    } else if (TerrainAt(cell) == TERRAIN_UNSEEN) {
      ground_.Assume(cell, terrain == TERRAIN_HOLE ? TERRAIN_HOLE : TERRAIN_FREE);
    }
    Read(cell);
  });
}

void TerrainMap::AssumeGroundBehindCrests() {
  if (window_.empty()) return;
  const auto is_solid = [this](Cell cell) { return occupancy_.Get(cell).solid; };
  for (const Cell cell : FindCrestPatches(ground_, view_.near_box(), is_solid)) {
    ground_.Assume(cell, TERRAIN_FREE);
    readings_.At(cell).behind_crest = true;
    Read(cell);
  }
}

void TerrainMap::Vacate(Cell cell) {
  if (!window_.Grown(-2).Contains(cell)) return;
  if (occupancy_.Get(cell).solid || IsHazard(TerrainAt(cell))) {
    ground_.At(cell) = {};
    if (readings_.Get(cell).had_ground) ground_.Assume(cell, TERRAIN_FREE);
  }
  occupancy_.Clear(cell);
  CellBox::Around(cell, 1).ForEach([this](Cell near) { Read(near); });
}

std::vector<Cell> TerrainMap::TakeChanges() {
  std::erase_if(changes_, [this](Cell cell) { return !window_.Contains(cell); });
  std::ranges::sort(changes_);
  changes_.erase(std::unique(changes_.begin(), changes_.end()), changes_.end());
  return std::exchange(changes_, {});
}

// A cell that comes back into the window starts afresh, as its column has.
void TerrainMap::MoveWindowTo(const CellBox& window) {
  const CellBox old = std::exchange(window_, window);
  for (int j = window.low.j; j <= window.high.j; ++j) {
    for (int i = window.low.i; i <= window.high.i; ++i) {
      if (old.Contains({i, j})) {
        i = old.high.i;
        continue;
      }
      readings_.At({i, j}) = {};
      ground_.At({i, j}) = {};
    }
  }
}

void TerrainMap::NoteFieldOfView(const Sweep& sweep) {
  view_.near_box().ForEach([&](Cell cell) {
    if (readings_.Get(cell).was_in_view) return;
    const Vec2 way = lattice_.Centre(cell) - sweep.centre();
    const float sector = sweep.SectorAt(Eigen::Vector2d(way.x, way.y).cast<float>());
    readings_.At(cell).was_in_view = sweep.SectorOf(static_cast<int>(sector)).echoes > 0;
  });
}

void TerrainMap::Read(Cell cell) {
  const OccupancyColumn& column = occupancy_.Get(cell);
  Terrain terrain = column.solid ? TERRAIN_OBSTACLE : ground_.Get(cell).terrain();
  const bool has_ground = terrain == TERRAIN_FREE;
  if (terrain == TERRAIN_FREE && occupancy_.MayBeFringe(column)) terrain = TERRAIN_UNSEEN;
  if (terrain == TERRAIN_FREE && column.hindrance > 0) terrain = kPlants;
  if (readings_.Get(cell).terrain == terrain) return;
  Reading& reading = readings_.At(cell);
  if (!IsHazard(static_cast<Terrain>(reading.terrain))) reading.hazard_since_s = now_s_;
  if (!column.solid) reading.had_ground = has_ground;
  reading.terrain = terrain;
  reading.was_hazard |= IsHazard(terrain);
  changes_.push_back(cell);
}

}  // namespace screeway
