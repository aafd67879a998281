#include "planner/map/aging.h"

#include <utility>

namespace screeway {
namespace {

constexpr double kBlocksInSight = 3;
constexpr double kStaleCertainty = 0.5;
// The cost factors of a doubted obstacle with no certainty, and with kStaleCertainty.
constexpr double kLeastDoubtCost = 8;
constexpr double kMostDoubtCost = 32;
// A line of sight ends this many cells short of an obstacle, so that its own face does not hide it.
constexpr double kFaceDepth = 3;

}  // namespace

Aging::Aging(const Config& config, GlobalMap& map)
    : map_(map),
      half_life_m_(config.planner().certainty_half_life_m()),
      sight_m_(config.perception().ground_range_m()),
      blocks_(sight_m_ / kBlocksInSight) {}

void Aging::BeginGoal() {
  if (!std::exchange(has_doubted_, false)) return;
  map_.ForEachTile([this](const CellBox& tile) {
    tile.ForEach([this](Cell fine_cell) {
      map_.Alter(fine_cell, [](auto& cell) { cell.doubted = cell.was_doubted = false; });
    });
  });
}

void Aging::NoteSighting(Cell fine_cell) {
  last_near_m_[blocks_.CellAt(map_.fine().Centre(fine_cell))] = odometer_m_;
}

void Aging::MoveTo(Vec2 vehicle) {
  // The wander of a standing vehicle's pose is no driving.
  const double moved = Distance(position_.value_or(vehicle), vehicle);
  if (!position_ || moved > map_.coarse().size()) {
    position_ = vehicle;
    odometer_m_ += moved;
    CellBox::Around(blocks_.CellAt(vehicle), blocks_.CellsIn(sight_m_)).ForEach([&](Cell block) {
      const auto known = last_near_m_.find(block);
      if (known != last_near_m_.end() && Distance(blocks_.Centre(block), vehicle) < sight_m_) {
        known->second = odometer_m_;
      }
    });
  }
  if (has_doubted_) LookAround(vehicle);
}

bool Aging::DoubtPrior() { return DoubtUpTo(0); }

bool Aging::DoubtStale() { return DoubtUpTo(kStaleCertainty); }

void Aging::DoubtAround(Vec2 place, double radius) {
  const Lattice& fine = map_.fine();
  CellBox::Around(fine.CellAt(place), fine.CellsIn(radius)).ForEach([&](Cell fine_cell) {
    if (map_.At(fine_cell).occupied() && Distance(fine.Centre(fine_cell), place) < radius)
      map_.Alter(fine_cell, [](auto& cell) { cell.doubted = true; });
  });
  has_doubted_ = true;
}

double Aging::CertaintyOf(Cell fine_cell) const {
  if (!map_.IsSeen(fine_cell)) return 0;
  const auto known = last_near_m_.find(blocks_.CellAt(map_.fine().Centre(fine_cell)));
  if (half_life_m_ == 0 || known == last_near_m_.end()) return 1;
  return std::max(std::exp2((known->second - odometer_m_) / half_life_m_), 1e-9);
}

bool Aging::DoubtUpTo(double certainty) {
  bool any = false;
  for (const Vec2 hazard : map_.AllHazards()) {
    const Cell fine_cell = map_.fine().CellAt(hazard);
    const GlobalMap::FineCell known = map_.At(fine_cell);
    if (!known.occupied() || known.was_doubted || CertaintyOf(fine_cell) > certainty) continue;
    map_.Alter(fine_cell, [](auto& cell) { cell.doubted = cell.was_doubted = true; });
    const double factor =
        std::lerp(kLeastDoubtCost, kMostDoubtCost, CertaintyOf(fine_cell) / kStaleCertainty);
    map_.costs().Set(Layer::kDoubt, map_.CoarseCellOf(fine_cell), CostByte(factor));
    any = true;
  }
  has_doubted_ |= any;
  return any;
}

// Perception reports an obstacle that has gone, and a prior one that it finds. It reports no change
// for a known obstacle that is still there, so being in sight must end the doubt.
void Aging::LookAround(Vec2 vehicle) {
  const Lattice& fine = map_.fine();
  std::vector<Cell> doubted;
  CellBox::Around(fine.CellAt(vehicle), fine.CellsIn(sight_m_)).ForEach([&](Cell cell) {
    if (map_.At(cell).doubted && map_.IsSeen(cell)) doubted.push_back(cell);
  });
  // The nearest come first, since they hide what is behind them.
  const auto distance_of = [&](Cell cell) { return Distance(fine.Centre(cell), vehicle); };
  std::ranges::stable_sort(doubted, {}, distance_of);
  for (const Cell fine_cell : doubted) {
    const double distance = distance_of(fine_cell);
    const double share =
        1 - kFaceDepth * fine.size() / std::max(distance, kFaceDepth * fine.size());
    const bool close = distance < blocks_.size();
    if (distance < sight_m_ &&
        (close || map_.InSight(vehicle, vehicle + share * (fine.Centre(fine_cell) - vehicle)))) {
      map_.Alter(fine_cell, [](auto& cell) { cell.doubted = false; });
    }
  }
}

}  // namespace screeway
