#include "perception/terrain/ground_view.h"

#include <bit>

#include "perception/widest_vectors.h"

namespace screeway {
namespace {

using Kind = LineSample::Kind;

// Room for the sensor's motion in a sweep, and for looking at a cell's neighbours.
constexpr float kSpareMetres = 3;
constexpr std::uint64_t kNoKey = UINT64_MAX;
// The shallowest ray that tells anything of a hollow, as a slope against the ground.
constexpr float kLeastGrazing = 0.08F;
// Ground that falls out of sight at this share of the steepest drivable slope is no ordinary hill.
constexpr float kDropSlopeShare = 0.7F;
// A shadow that is longer than this many cells may be the far side of a hill.
constexpr float kWidestHollow = 16;

}  // namespace

GroundView::GroundView(const Config& config)
    : rules_(config),
      trusted_ring_(static_cast<float>(config.perception().trusted_ring_m())),
      lattice_(config.perception().cell_size_m()),
      per_metre_(1 / rules_.cell),
      side_(2 * (lattice_.CellsIn(rules_.range + kSpareMetres) + 4) + 1) {}

void GroundView::Find(const Sweep& sweep, bool mark_blind_ring) {
  const Cell middle = lattice_.CellAt(sweep.centre());
  box_ = CellBox::Around(middle, side_ / 2);
  near_box_ = CellBox::Around(middle, lattice_.CellsIn(rules_.ground_range));
  corner_ = Eigen::Vector2d(sweep.centre().x / lattice_.size() - box_.low.i,
                            sweep.centre().y / lattice_.size() - box_.low.j)
                .cast<float>();
  places_.assign(box_.area(), {});
  occupied_.clear();
  GatherLowestEchoes(sweep.echoes());

  // A false echo from under the ground would make a solid of the true ground in its cell.
  for (const int index : occupied_) {
    if (const float beside = LowestBeside(index);
        beside < INFINITY && beside > places_[index].lowest + rules_.step / 2) {
      places_[index].lowest = beside;
    }
  }

  for (int sector = 0; sector < std::ssize(sweep.sectors()); ++sector) {
    Walk(sweep, sector, mark_blind_ring ? trusted_ring_ : 0);
    if (mark_blind_ring) MarkBlindRing(sweep, sector);
  }
  for (const int index : occupied_) {
    Place& place = places_[index];
    if (place.votes > 0) {
      place.z = place.lowest;
      place.error = 0;
    }
    const float above = place.lowest - place.z;
    if (place.error < rules_.step / 2 && above > -rules_.ditch_depth / 2 && above < rules_.step &&
        place.distance < rules_.ground_range) {
      place.sighting = Sighting::kMeasured;
    }
  }
}

WIDEST_VECTORS void GroundView::GatherLowestEchoes(std::span<const Sweep::Echo> echoes) {
  echo_indices_.resize(echoes.size());
  lowest_keys_.resize(places_.size(), kNoKey);
  const float reach = rules_.range + kSpareMetres;
  const Eigen::Vector2f corner = corner_;
  const float per_metre = per_metre_;
  const int side = side_;
  int* const indices = echo_indices_.data();
  for (std::size_t k = 0; k < echoes.size(); ++k) {
    const float x = std::min(std::max(echoes[k].x, -reach), reach) * per_metre + corner.x();
    const float y = std::min(std::max(echoes[k].y, -reach), reach) * per_metre + corner.y();
    indices[k] = static_cast<int>(y) * side + static_cast<int>(x);
  }
  // A key is an echo's height above its number, so the least key is found without a branch.
  std::uint64_t* const keys = lowest_keys_.data();
  for (std::size_t k = 0; k < echoes.size(); ++k) {
    const auto bits = std::bit_cast<std::int32_t>(echoes[k].z);
    const std::uint64_t order = static_cast<std::uint32_t>(bits ^ ((bits >> 31) | INT32_MIN));
    keys[indices[k]] = std::min(keys[indices[k]], order << 32 | k);
  }
  for (int index = 0, count = static_cast<int>(places_.size()); index < count; ++index) {
    if (keys[index] == kNoKey) continue;
    const Sweep::Echo& echo =
        echoes[static_cast<std::uint32_t>(std::exchange(keys[index], kNoKey))];
    places_[index].lowest = echo.z;
    places_[index].distance = std::sqrt(echo.x * echo.x + echo.y * echo.y + 1e-6F);
    occupied_.push_back(index);
  }
}

void GroundView::Walk(const Sweep& sweep, int sector, float least_m) {
  const Eigen::Vector2f direction = sweep.sectors()[sector].direction;
  const float slope = -sweep.up().head<2>().dot(direction) / std::max(sweep.up().z(), 0.1F);
  const float stride = 0.7F * rules_.cell;
  // The cells of a line hold echoes of the sectors on each side too.
  float farthest = sweep.shows_silences() ? rules_.ground_range : least_m;
  for (const int beside : {-1, 0, 1})
    farthest = std::max(farthest, sweep.SectorOf(sector + beside).farthest + rules_.cell);
  const int steps = static_cast<int>(std::min(farthest, sweep.sectors()[sector].reach) / stride);
  // This loop has no branch, since cells and echoes come and go at random.
  crossings_.resize(steps + 2);
  samples_.resize(steps + 2);
  samples_[0] = {0, -sweep.height(), 0, Kind::kGround, false, slope};
  crossings_[0] = {IndexAt(0, 0), 0};
  int crossed = 1;
  int found = 1;
  for (int k = 1; k <= steps; ++k) {
    const float distance = static_cast<float>(k) * stride;
    const int index = IndexAt(distance * direction.x(), distance * direction.y());
    const int is_new = static_cast<int>(index != crossings_[crossed - 1].index);
    samples_[found] = {places_[index].distance, places_[index].lowest, crossed};
    found += is_new & static_cast<int>(places_[index].lowest < INFINITY);
    crossings_[crossed] = {index, distance};
    crossed += is_new;
  }
  crossings_.resize(crossed);
  samples_.resize(found);
  LabelGround(rules_, samples_);

  for (std::size_t from = 0, to = 1; from < samples_.size(); from = to++) {
    while (to < samples_.size() && samples_[to].kind != Kind::kGround) ++to;
    EstimateHeights(from, to);
    ExplainGap(sweep, sector, from, to);
  }
}

void GroundView::EstimateHeights(std::size_t from, std::size_t to) {
  const LineSample& first = samples_[from];
  const bool closed = to < samples_.size();
  const LineSample& last = closed ? samples_[to] : first;
  Trend ground = TrendFrom(from);
  if (closed)
    ground.slope = (last.z - first.z) / std::max(last.distance - first.distance, rules_.cell);
  const int end = closed ? last.place + 1 : samples_.back().place + 1;
  for (int k = first.place + 1; k < end; ++k) {
    Place& place = places_[crossings_[k].index];
    const bool has_echo = place.lowest < INFINITY;
    const float distance = has_echo ? place.distance : crossings_[k].distance;
    const float past = std::abs(distance - first.distance);
    const float error =
        closed ? kBend * std::min(past, std::abs(last.distance - distance)) : 2 * kBend * past;
    if (closed && k == last.place) {
      ++place.votes;
      place.firm |= last.firm;
      continue;
    }
    place.votes = static_cast<std::int16_t>(place.votes - static_cast<int>(has_echo));
    if (error >= place.error) continue;
    place.error = error;
    // Beyond the last ground, an echo under the trend shows that the ground falls away.
    place.z = closed ? ground.At(distance) : std::min(ground.At(distance), place.lowest);
    place.firm |= closed && first.firm && last.firm;
  }
}

void GroundView::ExplainGap(const Sweep& sweep, int sector, std::size_t from, std::size_t to) {
  const LineSample& first = samples_[from];
  const bool closed = to < samples_.size();
  if (first.distance > rules_.ground_range || (closed && samples_[to].place == first.place + 1)) {
    return;
  }
  const Trend trend = TrendFrom(from);
  // The gap is open as far as the first thing that could cast a shadow on it.
  std::size_t end = from + 1;
  for (; end < to; ++end) {
    const LineSample& sample = samples_[end];
    if (sample.kind == Kind::kSunken && FindHollow(from, end)) return;
    const bool seen_under =
        closed &&
        sample.z > samples_[to].z / samples_[to].distance * sample.distance + rules_.step / 2;
    if (sample.kind == Kind::kRaised && !seen_under &&
        sample.z > trend.At(sample.distance) + rules_.step)
      break;
  }
  if ((sweep.shows_silences() && FindWater(sweep, sector, from, end)) || end == samples_.size())
    return;
  const LineSample& last = samples_[end];
  if (last.kind == Kind::kGround && FindHollow(from, end)) return;

  // Ground that falls away is in no shadow only if it goes on falling beyond the gap.
  const float gap = last.distance - first.distance;
  const float tolerance = rules_.ditch_depth / 2 + kBend / 2 * gap;
  const bool unbroken = last.z > trend.At(last.distance) - tolerance ||
                        TrendFrom(end).At(first.distance) > first.z - tolerance;
  // Plants between two echoes from the ground show that rays came down all along the gap.
  const auto echoes = static_cast<float>(end - from);
  if (from > 0 && last.kind == Kind::kGround && unbroken &&
      gap <= rules_.max_gap * std::sqrt(echoes)) {
    Mark(from, 0, last.distance, Sighting::kBridged);
  }
}

bool GroundView::FindHollow(std::size_t from, std::size_t low) {
  const LineSample& first = samples_[from];
  const LineSample& bottom = samples_[low];
  std::size_t next = low + 1;
  while (next < samples_.size() && samples_[next].kind == Kind::kAloft) ++next;
  const LineSample& beyond = samples_[std::min(next, samples_.size() - 1)];
  Trend trend = TrendFrom(from);
  // The vehicle's own tilt says little of the ground under the lowest beam, so the ground beyond
  // does.
  if (from == 0) {
    const auto farther = std::find_if(samples_.begin() + static_cast<std::ptrdiff_t>(next),
                                      samples_.end(), [&](const LineSample& one) {
                                        return one.kind == Kind::kGround &&
                                               one.distance > beyond.distance + 2 * rules_.cell;
                                      });
    if (beyond.kind == Kind::kGround && farther != samples_.end()) {
      const Trend onward{beyond.distance, beyond.z,
                         (farther->z - beyond.z) / (farther->distance - beyond.distance)};
      trend.slope = (beyond.z - first.z) / beyond.distance;
      if (onward.At(bottom.distance) < trend.At(bottom.distance)) trend = onward;
    }
  }
  const float gap = bottom.distance - first.distance;
  const float below = trend.At(bottom.distance) - bottom.z;
  const float depth = below - (from == 0 ? 0 : kBend / 4 * gap);
  const float grazing = trend.slope - bottom.z / bottom.distance;
  if (depth < rules_.ditch_depth / 2 || grazing < kLeastGrazing) return false;
  if (LowestBeside(crossings_[bottom.place].index) > bottom.z + below / 2) return false;
  const float brink = bottom.distance - below / grazing - rules_.cell / 2;

  const float run = std::max(beyond.distance - bottom.distance, rules_.cell / 2);
  const float regained = beyond.z - trend.At(beyond.distance) + below;
  const bool far_wall =
      next < samples_.size() && run < 2 * rules_.max_gap &&
      (regained > 2 * below / 3 || regained > rules_.max_slope * run + rules_.ditch_depth / 2);
  if (far_wall && bottom.distance - brink < kWidestHollow * rules_.cell) {
    Mark(from, brink, bottom.distance,
         depth > rules_.ditch_depth ? Sighting::kHollow : Sighting::kDip);
    return true;
  }
  // Beyond a rise, level ground is also out of sight, so the rise does not count.
  const float fall =
      std::min(trend.slope, 0.0F) +
      (from == 0 ? -bottom.z / bottom.distance : (first.z - bottom.z) / std::max(gap, rules_.cell));
  if (depth < rules_.step || fall < kDropSlopeShare * rules_.max_slope ||
      (bottom.kind == Kind::kGround && TrendFrom(low).At(brink) > trend.At(brink) - rules_.step)) {
    return false;
  }
  Mark(from, brink, std::min(bottom.distance, brink + 3 * rules_.cell), Sighting::kHollow);
  return true;
}

// Rays that give no echo have met water, or gone over a crest into the sky. A far shore on the
// trend of the ground shows which. Without one, only a steep ray tells.
bool GroundView::FindWater(const Sweep& sweep, int sector, std::size_t from, std::size_t to) {
  Trend trend = TrendFrom(from);
  // A trend that climbs a bank or a wall would meet the rays that go over it into the sky, and
  // their silence would be taken for water.
  trend.slope = std::min(trend.slope, kLeastGrazing);
  const bool closed = to < samples_.size();
  const float end = closed ? samples_[to].distance : rules_.range;
  const bool shore =
      closed && from > 0 &&
      std::abs(samples_[to].z - trend.At(end)) < rules_.step + kBend * (end - trend.distance);
  const auto rows = sweep.RowsOf(sector);
  float wet_from = INFINITY;
  float wet_to = 0;
  for (int row = Sweep::RowOf(trend.z, trend.distance), last = Sweep::RowOf(trend.At(end), end);
       row <= last; ++row) {
    // A lost echo is silent too, but the rays beside it are not.
    const auto silent = [&](int beside) {
      const Sweep::Bundle& bundle = sweep.RowsOf(sector + beside)[row];
      return bundle.silences > 0 && bundle.echoes == 0;
    };
    if (rows[row].silences == 0 || !silent(0) || !silent(-1) || !silent(1)) continue;
    const float grazing = trend.slope - rows[row].slope;
    const float distance = -trend.At(0) / grazing;
    if (grazing < (shore ? 1 : 2.5F) * kLeastGrazing ||
        std::hypot(distance, trend.At(distance)) > 0.9F * sweep.max_range() ||
        (from > 0 && distance - trend.distance > kWidestHollow * rules_.cell)) {
      break;
    }
    wet_from = std::min(wet_from, distance);
    wet_to = distance;
  }
  Mark(from, wet_from - rules_.cell / 2, std::min(wet_to + rules_.cell / 2, end),
       Sighting::kHollow);
  return wet_to > 0;
}

void GroundView::MarkBlindRing(const Sweep& sweep, int sector) {
  const auto first = std::find_if(samples_.begin() + 1, samples_.end(),
                                  [](const LineSample& one) { return one.kind != Kind::kAloft; });
  if (sweep.LooksOverGround(rules_.ground_range * sweep.sectors()[sector].direction)) {
    const float open = first == samples_.end() ? INFINITY : first->distance - rules_.cell;
    return Mark(0, 0, std::min(open, trusted_ring_), Sighting::kBlind);
  }
  if (first == samples_.end()) return;
  const auto lower =
      sweep.RowsOf(sector).first(std::max(Sweep::RowOf(first->z, first->distance) - 1, 0));
  if (std::ranges::any_of(
          lower, [](const Sweep::Bundle& rays) { return rays.silences > 0 && rays.echoes == 0; })) {
    return;
  }
  // The near side of a boulder whose top was hit is under the beam.
  const float above = first->z - TrendFrom(0).At(first->distance);
  const float hidden = first->kind == Kind::kGround || above < rules_.step ? 0.0F
                       : above < sweep.height() / 2                        ? 4.0F
                                                                           : 1.0F;
  const float reach = first->distance - hidden * rules_.cell;
  const bool bridged =
      hidden == 0 && reach <= trusted_ring_ + rules_.max_gap && trusted_ring_ > reach / 2;
  Mark(0, 0, bridged ? reach : std::min(reach, trusted_ring_), Sighting::kBlind);
}

void GroundView::Mark(std::size_t sample, float from_distance, float to_distance,
                      Sighting sighting) {
  to_distance = std::min(to_distance, rules_.ground_range);
  for (const Crossing& crossing : std::span(crossings_).subspan(samples_[sample].place + 1)) {
    if (crossing.distance > to_distance) return;
    Sighting& old = places_[crossing.index].sighting;
    if (crossing.distance >= from_distance) old = std::max(old, sighting);
  }
}

float GroundView::LowestBeside(int index) const {
  float lowest = INFINITY;
  for (const int offset : {1, side_ - 1, side_, side_ + 1}) {
    lowest = std::min({lowest, places_[index + offset].lowest, places_[index - offset].lowest});
  }
  return lowest;
}

Trend GroundView::TrendFrom(std::size_t sample) const {
  return {samples_[sample].distance, samples_[sample].z, samples_[sample].slope};
}

}  // namespace screeway
