#include "perception/terrain/terrain_map.h"

#include <utility>

#include "common/arcs.h"

namespace screeway {
namespace {

// A sweep adds one more than its witnesses, and takes away 1 or 2. So only a plain sighting is
// confirmed at once, and a thin post that most sweeps miss still stays.
constexpr int kSuspected = 4;
constexpr int kConfirmed = 6;
constexpr int kMostFromAfar = 8;
constexpr int kMost = 20;

}  // namespace

TerrainMap::TerrainMap(const Config& config)
    : config_(config.perception()),
      roof_(RoofOf(config)),
      body_(BodyOf(config.vehicle())),
      lattice_(config_.cell_size_m()) {}

void TerrainMap::Add(const std::vector<Verdict>& verdicts, const Sweep& sweep) {
  for (const Verdict& verdict : verdicts) {
    State& state = cells_.At(verdict.cell);
    if (verdict.finding == Finding::kFree) {
      AddGround(verdict, state);
    } else {
      AddHazard(verdict, Distance(Plan(verdict.point), sweep.centre()), state);
    }
  }
  const CellBox in_range =
      CellBox::Around(lattice_.CellAt(sweep.centre()), lattice_.CellsIn(config_.range_m()));
  std::erase_if(watched_, [&](Cell cell) {
    if (!in_range.Contains(cell)) return false;
    State& state = cells_.At(cell);
    const Vec2 place = lattice_.size() * Vec2{cell.i + state.x / 256.0, cell.j + state.y / 256.0};
    if (state.hit) {
      state.hit = false;
    } else if (!state.confirmed() ||
               (state.hazard == Finding::kSolid && sweep.SeesThrough(AtHeight(place, state.z)))) {
      Weaken(cell, 1, state);
    }
    state.watched = state.evidence > 0;
    return !state.watched;
  });
}

void TerrainMap::AddVehicle(const Pose2& pose) {
  const Frame frame(pose);
  const double inset = lattice_.size() / 2;
  const Footprint inner{body_.front - inset, body_.rear - inset, body_.half_width - inset};
  CellBox::Around(lattice_.CellAt(pose.position), lattice_.CellsIn(body_.Reach()))
      .ForEach([&](Cell cell) {
        if (inner.DistanceTo(frame.ToLocal(lattice_.Centre(cell))) > 0) return;
        State& state = cells_.At(cell);
        state.evidence = 0;
        Set(cell, TERRAIN_FREE, state);
      });
}

void TerrainMap::Remember(Cell cell, Terrain terrain) {
  State& state = cells_.At(cell);
  if (state.terrain != TERRAIN_UNSEEN || (terrain == TERRAIN_FREE && state.evidence > 0)) return;
  Set(cell, terrain, state);
  if (!state.confirmed()) return;
  state.hazard = Finding::kDoubt;
  state.evidence = kMost;
}

bool TerrainMap::IsHazard(Cell cell) const {
  const State& state = cells_.Get(cell);
  return state.confirmed() || state.evidence >= kSuspected;
}

std::vector<Cell> TerrainMap::TakeChanges() {
  std::ranges::sort(changes_);
  changes_.erase(std::unique(changes_.begin(), changes_.end()), changes_.end());
  return std::exchange(changes_, {});
}

void TerrainMap::AddHazard(const Verdict& verdict, double distance, State& state) {
  if (verdict.finding == Finding::kDoubt &&
      (state.terrain == TERRAIN_FREE || (state.evidence > 0 && state.hazard != Finding::kDoubt))) {
    return;
  }
  const int most = distance > config_.ground_range_m() ? kMostFromAfar : kMost;
  const int added =
      state.evidence +
      std::min(verdict.witnesses + 1, verdict.finding == Finding::kSolid ? kConfirmed : kSuspected);
  state.evidence = std::max<int>(state.evidence, std::min(added, most));
  state.hit = true;
  if (!state.watched) watched_.push_back(verdict.cell);
  state.watched = true;
  // The edge of a solid may also look steep or hollow, but it is the solid that must be seen to go.
  if (state.confirmed() && state.hazard == Finding::kSolid && verdict.finding != Finding::kSolid) {
    return;
  }
  const auto within = [&](double coordinate, int index) {
    return static_cast<std::uint8_t>(
        std::clamp((coordinate / lattice_.size() - index) * 256, 0.0, 255.0));
  };
  state.hazard = verdict.finding;
  state.x = within(verdict.point.x(), verdict.cell.i);
  state.y = within(verdict.point.y(), verdict.cell.j);
  state.z = verdict.point.z();
  if (state.evidence < kConfirmed || state.confirmed()) return;
  Set(verdict.cell, IsHollow(verdict.finding) ? TERRAIN_HOLE : TERRAIN_OBSTACLE, state);
}

void TerrainMap::AddGround(const Verdict& verdict, State& state) {
  if (!state.confirmed()) {
    if (state.evidence == 0 || verdict.witnesses > 0) Set(verdict.cell, TERRAIN_FREE, state);
    return;
  }
  if (state.hazard == Finding::kDoubt) {
    if (verdict.witnesses > 0) Weaken(verdict.cell, verdict.firm ? kMost : kSuspected, state);
  } else if (state.hazard == Finding::kSolid) {
    // What was taken for a solid proves to be the ground itself, or to be above the roof.
    const double height = state.z - verdict.point.z();
    const bool mistaken = height < 0.7 * config_.step_height_m() || height > roof_;
    if (verdict.firm && mistaken) Weaken(verdict.cell, 2, state);
  } else if (verdict.touched) {
    Weaken(verdict.cell, 2, state);
  }
}

void TerrainMap::Weaken(Cell cell, int by, State& state) {
  state.evidence = std::max(state.evidence - by, 0);
  if (state.evidence == 0 && state.confirmed()) Set(cell, TERRAIN_FREE, state);
}

void TerrainMap::Set(Cell cell, Terrain terrain, State& state) {
  if (state.terrain != terrain) changes_.push_back(cell);
  state.terrain = terrain;
}

}  // namespace screeway
