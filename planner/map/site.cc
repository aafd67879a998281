#include "planner/map/site.h"

#include "common/conversions.h"
#include "common/grid/cell_patch.h"
#include "common/io/log.h"
#include "planner/map/ground_cost.h"

namespace screeway {
namespace {

using Witness = GlobalMap::Witness;

bool IsOnTheMap(Vec2 point) {
  return std::max(std::abs(point.x), std::abs(point.y)) < kFarthestCoordinate;
}

bool SaysNothing(const std::string& bytes) {
  return bytes.find_first_not_of('\0') == std::string::npos;
}

}  // namespace

Site::Site(const Config& config)
    : config_(config),
      map_(config),
      given_(map_),
      aging_(config, map_),
      influence_(config, map_),
      movers_(config, map_, aging_) {}

void Site::Add(const CellBatch& batch) {
  const auto see = [&](Cell cell, Terrain terrain) {
    const GlobalMap::FineCell known = map_.At(cell);
    if (known.terrain == terrain && known.witness == Witness::kSensor) return;
    // A perception that has just started has yet to hear of the thin posts that it cannot see.
    if (batch.number() == 1 && known.occupied() && known.witness == Witness::kSensor) return;
    if (terrain == TERRAIN_UNSEEN) return map_.ForgetTerrain(cell);
    map_.SetTerrain(cell, terrain);
    if (map_.At(cell).occupied()) aging_.NoteSighting(cell);
  };
  for (const CellChange& change : batch.changes()) see({change.i(), change.j()}, TerrainOf(change));
  if (batch.has_window()) ForEachSeenCell(batch.window(), see);
  if (batch.has_ground()) AddGroundCosts(config_, batch.ground(), map_);
}

// From an earlier run only hazards are passed on, since ground that was free then may not be now.
// Nothing from a raster is passed on.
CellPatch Site::Remembered(Vec2 vehicle) const {
  const Lattice& fine = map_.fine();
  const RangefinderConfig& sensor = config_.rangefinder();
  const double ring = config_.perception().trusted_ring_m() + Norm({sensor.x_m(), sensor.y_m()});
  const CellBox near = CellBox::Around(fine.CellAt(vehicle), fine.CellsIn(ring));
  // Perception must have the hazards before it can see the ground in their cells.
  const double radius =
      std::max(ring, (config_.perception().ground_range_m() + config_.perception().range_m()) / 2);
  return MakePatch(CellBox::Around(fine.CellAt(vehicle), fine.CellsIn(radius)), [&](Cell cell) {
    const GlobalMap::FineCell known = map_.At(cell);
    const bool counts =
        known.witness == Witness::kSensor
            ? known.occupied() || near.Contains(cell)
            : known.witness == Witness::kEarlierRun && known.occupied() && near.Contains(cell);
    return counts ? static_cast<Terrain>(known.terrain) : TERRAIN_UNSEEN;
  });
}

std::optional<Frame> Site::Restore(SavedMap saved, Vec2 vehicle) {
  if (!origin_ && saved.has_origin()) {
    LogWarning("the vehicle has no place on the earth, so its x and y are taken to be the map's");
    origin_ = saved.origin();
  }
  const auto frame_of = [&](const auto& part) -> std::optional<Frame> {
    if (!part.has_origin()) return Frame(Pose2());
    return origin_ ? FrameOf(part.origin(), *origin_, vehicle) : std::nullopt;
  };
  for (CostRaster& raster : *saved.mutable_priors()) {
    if (!raster.has_origin() && saved.has_origin()) *raster.mutable_origin() = saved.origin();
    const std::optional<Frame> place = frame_of(raster);
    if (!place) LogWarning("a raster is not used: the vehicle is not known to be near it");
    given_.AddRaster(std::move(raster), place);
  }
  const std::optional<Frame> frame = frame_of(saved);
  if (!frame) return frame;
  for (const CellPatch& patch : saved.patches()) {
    RestoreCells(patch, Lattice(saved.cell_size_m()), *frame);
  }
  for (const CostRaster& raster : saved.ground()) RestoreGround({raster, *frame});
  for (const Point& setback : saved.setbacks()) {
    const Vec2 place = frame->ToWorld(ToVec2(setback));
    if (IsOnTheMap(place)) influence_.Add(place);
  }
  return frame;
}

SavedMap Site::TakeUnsaved() {
  SavedMap saved;
  saved.set_cell_size_m(map_.fine().size());
  if (origin_) *saved.mutable_origin() = *origin_;
  map_.unsaved().Take([&](const CellBox& tile) {
    CellPatch patch = MakePatch(tile, [this](Cell cell) {
      const GlobalMap::FineCell known = map_.At(cell);
      return known.witness > Witness::kRaster ? known.terrain : 0;
    });
    if (!SaysNothing(patch.terrain())) *saved.add_patches() = std::move(patch);
  });
  const double size = map_.coarse().size();
  map_.costs().unsaved().Take([&](const CellBox& tile) {
    CostRaster raster;
    const Vec2 corner{tile.low.i * size, tile.low.j * size};
    *raster.mutable_corner() = ToPoint(corner);
    raster.set_pixel_size_m(size);
    raster.set_width(tile.width());
    std::string& costs = *raster.mutable_costs();
    costs.reserve(tile.area());
    tile.ForEach([&](Cell cell) {
      costs.push_back(static_cast<char>(map_.costs().Get(Layer::kGround, cell)));
    });
    if (!SaysNothing(costs) && IsOnTheMap(corner)) *saved.add_ground() = std::move(raster);
  });
  for (; saved_priors_ < given_.rasters().size(); ++saved_priors_)
    *saved.add_priors() = given_.rasters()[saved_priors_];
  for (const Vec2 setback : influence_.Setbacks()) *saved.add_setbacks() = ToPoint(setback);
  return saved;
}

// Each of the map's cells first takes the terrain of the saved cell under its centre, which leaves
// no gaps. Then each saved hazard is set, so that none falls between the centres.
void Site::RestoreCells(const CellPatch& patch, const Lattice& theirs, const Frame& frame) {
  const Lattice& ours = map_.fine();
  const CellBox box = BoxOf(patch);
  const auto place_of = [&](Cell cell) { return frame.ToWorld(theirs.Centre(cell)); };
  CellBox covered;
  const auto [low, high] = box.Grown(1);
  for (const Cell corner : {low, high, Cell{low.i, high.j}, Cell{high.i, low.j}}) {
    if (!IsOnTheMap(place_of(corner))) return;
    covered.Add(ours.CellAt(place_of(corner)));
  }
  covered.ForEach([&](Cell cell) {
    const Cell source = theirs.CellAt(frame.ToLocal(ours.Centre(cell)));
    if (!box.Contains(source) || map_.At(cell).occupied()) return;
    map_.SetTerrain(cell, TerrainOf(patch, box.IndexOf(source)), Witness::kEarlierRun);
  });
  ForEachSeenCell(patch, [&](Cell cell, Terrain terrain) {
    if (IsDrivable(terrain)) return;
    map_.SetTerrain(ours.CellAt(place_of(cell)), terrain, Witness::kEarlierRun);
  });
}

void Site::RestoreGround(const PlacedRaster& raster) {
  const Lattice& coarse = map_.coarse();
  CellBox::Around(coarse.CellAt(raster.Centre()), coarse.CellsIn(raster.Radius()))
      .ForEach([&](Cell cell) {
        if (map_.costs().Get(Layer::kGround, cell) != kUnknownCost) return;
        map_.costs().Set(
            Layer::kGround, cell,
            std::min<std::uint8_t>(raster.CostAt(coarse.Centre(cell)), kBlockedCost - 1));
      });
}

}  // namespace screeway
