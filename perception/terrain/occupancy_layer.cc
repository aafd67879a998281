#include "perception/terrain/occupancy_layer.h"

#include "perception/terrain/solid_odds.h"

namespace screeway {
namespace {

// The share of an unconfirmed echo that is kept from one sweep to the next.
constexpr float kStrayKept = 0.9F;
constexpr float kFewestHitsOfATwig = 2.5F;

// The cells that show what surrounds a cell. The nearest eight may hold the same rock.
constexpr int kSurroundCells = 3;
constexpr std::array<Cell, 12> kHalfSurround{{{2, 0},
                                              {2, 1},
                                              {2, 2},
                                              {1, 2},
                                              {0, 2},
                                              {-1, 2},
                                              {-2, 2},
                                              {-2, 1},
                                              {3, 1},
                                              {1, 3},
                                              {-1, 3},
                                              {-3, 1}}};

}  // namespace

OccupancyLayer::OccupancyLayer(const Config& config, int side)
    : rules_(config),
      lattice_(config.perception().cell_size_m()),
      fewest_hits_(static_cast<float>(config.perception().min_points_per_cell())),
      resting_sweeps_(static_cast<int>(kLongestRestSeconds * config.rangefinder().rate_hz())),
      ticks_per_metre_(8 / rules_.step),
      index_(side),
      columns_(1) {
  const auto in_plants = [&](float share) {
    return std::lerp(rules_.step, rules_.plant_height, share);
  };
  const auto above = [&](float share) {
    return std::lerp(rules_.plant_height, rules_.roof, share);
  };
  edges_ = {rules_.step / 2,     rules_.step,  in_plants(0.2F), in_plants(0.4F), in_plants(0.7F),
            rules_.plant_height, above(0.15F), above(0.5F),     rules_.roof};
  for (int tick = 0; tick <= static_cast<int>(rules_.roof * ticks_per_metre_) + 1; ++tick) {
    const float height = (static_cast<float>(tick) + 0.5F) / ticks_per_metre_;
    band_of_height_.push_back(std::upper_bound(edges_.begin() + 1, edges_.end() - 1, height) -
                              edges_.begin() - 1);
  }
}

void OccupancyLayer::Add(const Sweep& sweep, const GroundView& view, const GroundLayer& ground,
                         std::vector<Cell>& judged) {
  view_ += sweep.moving() ? 1 : 0;
  box_ = view.box();
  column_spacing_ = sweep.column_spacing_rad();
  DropEmptyColumns(box_.Grown(-kSurroundCells));
  awake_.clear();
  in_view_.assign(view.box().area(), 0);
  for (int k = 1; k < std::ssize(columns_); ++k) {
    OccupancyColumn& column = columns_[k];
    in_view_[view.box().IndexOf(column.cell)] = k;
    const bool rests = column.resting_sweeps > 0;
    column.resting_sweeps -= static_cast<int>(rests);
    if (rests) judged.push_back(column.cell);
    if (rests || !sweep.Covers(lattice_.Centre(column.cell), rules_.cell)) {
      column.floor = NAN;
      continue;
    }
    if (column.solid && IsBuried(sweep, view.At(column.cell), column)) {
      column = {.cell = column.cell};
      judged.push_back(column.cell);
    }
    awake_.push_back(k);
    PlaceBands(sweep, view.At(column.cell), ground, column);
  }
  CountHits(sweep, view, ground);
  std::erase_if(awake_, [&](int k) {
    CountPasses(sweep, columns_[k]);
    return !Accumulate(sweep.moving(), columns_[k]);
  });
  for (const int k : awake_) Weigh(sweep.centre(), columns_[k]);
  for (const int k : awake_) {
    OccupancyColumn& column = columns_[k];
    const bool was_solid = std::exchange(column.solid, IsSolid(column));
    // Confirmed solids rest for two different spans, which spreads their work over the sweeps.
    const bool confirmed = was_solid && column.log_odds >= kSolidLogOdds && column.hit_lately;
    if (confirmed) column.resting_sweeps = resting_sweeps_ - (column.cell.i & 1);
    judged.push_back(column.cell);
  }
}

bool OccupancyLayer::MayBeFringe(const OccupancyColumn& column) const {
  if (column.top <= rules_.step || column.hits.tail<kBands - 1>().sum() < kFaintestEcho)
    return false;
  bool touches = false;
  CellBox::Around(column.cell, 1).ForEach([&](Cell cell) { touches |= Get(cell).solid; });
  return touches;
}

void OccupancyLayer::AssumeSolid(Cell cell, bool wide) {
  OccupancyColumn& column = Open(cell);
  column.solid = true;
  column.wide = wide;
  column.top = std::max(column.top, edges_[2]);
  column.hits[BandOf(rules_.step * 1.01F)] = column.rays[BandOf(rules_.step * 1.01F)] =
      kRaysRemembered;
}

void OccupancyLayer::Clear(Cell cell) {
  if (const int index = index_.Get(cell); index != 0) columns_[index] = {.cell = cell};
}

OccupancyColumn& OccupancyLayer::Open(Cell cell) {
  std::int32_t& index = index_.At(cell);
  if (index == 0) {
    index = static_cast<std::int32_t>(columns_.size());
    columns_.push_back({.cell = cell});
  }
  return columns_[index];
}

// A terrace that is first seen across lower ground looks like a solid on that ground.
bool OccupancyLayer::IsBuried(const Sweep& sweep, const GroundView::Place& place,
                              const OccupancyColumn& column) const {
  const float risen = place.z + static_cast<float>(sweep.origin().z()) - column.ground_z;
  return place.firm && place.error < rules_.step / 2 &&
         risen > std::max(column.lift + column.top - rules_.step / 2, 3 * rules_.step);
}

void OccupancyLayer::PlaceBands(const Sweep& sweep, const GroundView::Place& place,
                                const GroundLayer& ground, OccupancyColumn& column) const {
  const Ground& earlier = ground.Get(column.cell);
  const auto origin_z = static_cast<float>(sweep.origin().z());
  const float known_z = column.ground_z - origin_z;
  // A solid that gave no echo keeps its bands, so that rays are counted where its echoes were.
  if (column.solid && place.lowest == INFINITY && !std::isnan(column.lift)) {
    column.floor = known_z + column.lift;
    column.ceiling = known_z + rules_.roof;
    return;
  }
  const bool lost =
      place.error == INFINITY || (place.lowest == INFINITY && place.error > rules_.step / 2);
  // The top of a known solid must not be taken for its ground.
  const bool lifted = column.solid && !place.firm && place.z > known_z + rules_.step / 2;
  // Ground that was found free must not be taken for a solid when it is seen across lower ground.
  const bool terrace = earlier.terrain() == TERRAIN_FREE && place.lowest > place.z + rules_.step &&
                       std::abs(place.lowest + origin_z - earlier.z) < rules_.step / 2;
  const float z = std::min(terrace          ? place.lowest
                           : lost || lifted ? known_z
                                            : place.z,
                           ground.HighestGroundAt(column.cell) - origin_z);
  const float error = terrace || lost || lifted ? 0 : place.error;
  column.ground_z = z + origin_z;
  const auto distance = static_cast<float>(Distance(lattice_.Centre(column.cell), sweep.centre()));
  // Far away there is time to look again, so only what is plainly higher than a step counts.
  const float afar = rules_.step * std::max(distance / (0.7F * rules_.ground_range) - 1, 0.0F);
  column.lift = std::isnan(z) ? NAN
                              : std::clamp(place.lowest - z, 0.0F, error) + afar +
                                    0.7F * earlier.slope * rules_.cell;
  column.floor = z + column.lift;
  column.ceiling =
      std::min(z + rules_.roof - error / 2 - kTiltError * distance, column.floor + rules_.roof);
}

void OccupancyLayer::CountHits(const Sweep& sweep, const GroundView& view,
                               const GroundLayer& ground) {
  const std::span<const Sweep::Echo> echoes = sweep.echoes();
  spans_.resize(in_view_.size());
  for (const int at : view.occupied()) {
    const GroundView::Place& place = view.At(at);
    const OccupancyColumn& column = columns_[in_view_[at]];
    spans_[at] = in_view_[at] != 0
                     ? std::pair(column.floor + edges_[0], column.ceiling)
                     : std::pair(place.z + edges_[0],
                                 place.error < rules_.roof ? place.z + rules_.roof : -INFINITY);
  }
  // Most echoes are from the ground. They are set aside without a branch.
  raised_.resize(echoes.size() + 1);
  std::size_t count = 0;
  for (std::size_t k = 0; k < echoes.size(); ++k) {
    const auto [low, high] = spans_[view.echo_indices()[k]];
    raised_[count] = static_cast<int>(k);
    count += static_cast<int>(echoes[k].z >= low) & static_cast<int>(echoes[k].z < high);
  }
  for (const int k : std::span(raised_).first(count)) {
    const float z = echoes[k].z;
    const int at = view.echo_indices()[k];
    if (in_view_[at] == 0) {
      const Cell cell = view.box().CellOf(at);
      PlaceBands(sweep, view.At(at), ground, Open(cell));
      in_view_[at] = index_.Get(cell);
      awake_.push_back(in_view_[at]);
    }
    OccupancyColumn& column = columns_[in_view_[at]];
    const float height = z - column.floor;
    if (!(height >= edges_[0] && z < column.ceiling)) continue;
    column.new_hits[BandOf(height)] += echoes[k].weight;
    if (!(column.solid && column.wide) && sweep.moving())
      column.part_hits[view.PartAt(echoes[k].x, echoes[k].y)] +=
          height > edges_[2] ? echoes[k].weight : 0;
    column.top = std::max(column.top, height);
  }
}

// Only rays under a column's highest echo count, since one that passes over a rock says nothing of
// it. Above the plants so do those just over that echo, or the highest snowflake would seem opaque.
void OccupancyLayer::CountPasses(const Sweep& sweep, OccupancyColumn& column) const {
  if (column.top == 0 || std::isnan(column.floor)) return;
  // A tall solid that is plainly still there has nothing to be cleared.
  if (column.solid && column.wide && column.new_hits.tail<kBandsAbovePlants>().sum() > 2) return;
  const Vec2 offset = lattice_.Centre(column.cell) - sweep.centre();
  Eigen::Vector2f way = Eigen::Vector2d(offset.x, offset.y).cast<float>();
  const Eigen::Vector3f& sensor = sweep.sectors()[static_cast<int>(sweep.SectorAt(way))].origin;
  way -= sensor.head<2>();
  const float distance = std::max(way.norm(), rules_.cell);
  const float floor = column.floor - sensor.z();
  const int lowest = Sweep::RowOf(floor + edges_[0], distance);
  const float top =
      column.top > rules_.plant_height ? std::min(column.top + edges_[0], rules_.roof) : column.top;
  const int highest = Sweep::RowOf(floor + top, distance);
  // Each sector counts for as much of it as crosses the cell.
  const float half_width = rules_.cell / 2 / distance * sweep.sectors_per_radian();
  const float right = sweep.SectorAt(way) - half_width;
  const float left = right + 2 * half_width;
  for (int sector = FloorToInt(right); sector <= FloorToInt(left); ++sector) {
    const float share = std::min(static_cast<float>(sector + 1), left) -
                        std::max(static_cast<float>(sector), right);
    for (const Sweep::Bundle& rays : sweep.RowsOf(sector).subspan(lowest, highest - lowest + 1)) {
      const float height = rays.slope * distance - floor;
      const float within = std::min(std::max(height, edges_[0]), top);
      column.new_passes[BandOf(within)] +=
          (within == height ? share : 0) * rays.Beyond(distance + rules_.cell);
    }
  }
}

bool OccupancyLayer::Accumulate(bool moving, OccupancyColumn& column) const {
  const Bands hits = std::exchange(column.new_hits, Bands::Zero());
  Bands passes = std::exchange(column.new_passes, Bands::Zero());
  const float raised = hits.tail<kBands - 1>().sum();
  // The highest echo may be so low in its band that no later ray passes under it there.
  if (const int band = BandOf(column.top);
      raised == 0 && band > 1 && column.top < edges_[band] + edges_[0]) {
    passes[band] = std::max(passes[band], passes[band - 1]);
  }
  if (raised > 0) column.last_hit_view = view_;
  // A thin post may stand between two of the lidar's columns for as long as the vehicle does.
  const bool may_be_missed =
      column.solid && !column.wide && !moving && column.last_hit_view != view_;
  // A stray echo that no later ray bears out or contradicts fades from the map.
  // So does what is left of a wide solid after most rays have gone through it.
  const bool fades =
      column.solid ? column.wide && column.opacity.maxCoeff() < kThinSolid : column.hindrance == 0;
  column.hit_lately = raised > 0;
  if (may_be_missed || !(fades || hits.sum() + passes.sum() > 0)) return false;
  // A few old echoes must not keep a solid that rays now go through.
  const float most_to_fade = fades ? INFINITY : raised == 0 ? kFewestHitsOfATwig : 0;
  const Bands unobserved = (column.hits < most_to_fade).select(kStrayKept, Bands::Ones());
  // A wide solid cannot be missed by chance, so it is forgotten sooner.
  const float remembered =
      column.solid && column.wide && raised == 0 ? kRaysRemembered / 2 : kRaysRemembered;
  const Bands kept =
      (hits + passes > 0).select(remembered / column.rays.max(remembered), unobserved);
  column.hits = kept * column.hits + hits;
  column.rays = kept * column.rays + hits + passes;
  column.opacity = column.hits / (column.rays + 1);
  // The parts remember no more hits than the bands do, so they forget what has gone as quickly.
  column.part_hits *=
      std::min(2 * column.hits.tail<kBands - 2>().sum() / (column.part_hits.sum() + 1e-3F), 1.0F);
  if (raised > 0) column.wide = column.opacity.maxCoeff() > 0.5F;
  int band = kBands - 1;
  while (band >= 0 && column.hits[band] < kFaintestEcho) --band;
  column.top = band < 0 ? 0 : std::min(column.top, edges_[band + 1]);
  return true;
}

Bands OccupancyLayer::BackgroundOf(Cell cell) const {
  const int at = box_.IndexOf(cell);
  Bands sum = Bands::Zero();
  float count = 1e-3F;
  for (const Cell offset : kHalfSurround) {
    const int step = offset.j * box_.width() + offset.i;
    for (const OccupancyColumn* other :
         {&columns_[in_view_[at + step]], &columns_[in_view_[at - step]]}) {
      const float counts = other->solid ? 0 : 1;
      sum += counts * other->opacity;
      count += counts;
    }
  }
  return sum / count;
}

void OccupancyLayer::Weigh(Vec2 sensor, OccupancyColumn& column) const {
  column.hindrance = 0;
  column.log_odds = PlainLogOdds(column);
  if (column.log_odds >= kSolidLogOdds) return;
  const double between_columns = Distance(lattice_.Centre(column.cell), sensor) * column_spacing_;
  WeighAgainst(BackgroundOf(column.cell), rules_.cell / between_columns, rules_.plant_height,
               column);
}

// Solids come in clumps, such as a bush or a wall, so a likely one borrows evidence from those
// nearby.
bool OccupancyLayer::IsSolid(const OccupancyColumn& column) const {
  const float raised = column.hits.tail<kBands - 1>().sum();
  const bool likely = column.log_odds >= kLikelyLogOdds;
  if (likely && column.solid) return true;
  // The thin edge of a bush is no denser than dust, but it is taller than the plants.
  if (!likely && (column.top <= rules_.plant_height || raised < kFewestHitsOfATwig)) return false;
  float log_odds = column.log_odds;
  CellBox::Around(column.cell, log_odds < kSolidLogOdds ? 2 : 0).ForEach([&](Cell cell) {
    if (cell == column.cell) return;
    log_odds +=
        (std::clamp(Get(cell).log_odds, kLikelyLogOdds, kSolidLogOdds) - kLikelyLogOdds) / 2;
  });
  return log_odds >= kSolidLogOdds && raised >= fewest_hits_;
}

// A solid that leaves the sensor's range is the planner's to remember.
void OccupancyLayer::DropEmptyColumns(const CellBox& in_range) {
  for (std::size_t k = columns_.size() - 1; k > 0; --k) {
    OccupancyColumn& column = columns_[k];
    if ((column.solid || column.top > 0) && in_range.Contains(column.cell)) continue;
    index_.At(column.cell) = 0;
    column = columns_.back();
    columns_.pop_back();
    if (k < columns_.size()) index_.At(column.cell) = static_cast<std::int32_t>(k);
  }
}

}  // namespace screeway
