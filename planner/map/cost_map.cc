#include "planner/map/cost_map.h"

namespace screeway {

void CostMap::Set(Layer layer, Cell cell, std::uint8_t cost) {
  if (Get(layer, cell) == cost) return;
  const double factor = FactorAt(cell);
  const bool wall = IsWall(cell);
  cells_.At(cell)[Index(layer)] = cost;
  if (layer == Layer::kGround) unsaved_.Note(cell);
  if (FactorAt(cell) != factor) changes_.costs.push_back(cell);
  if (IsWall(cell) != wall) changes_.walls.push_back(cell);
}

double CostMap::FactorAt(Cell cell) const {
  auto layers = cells_.Get(cell);
  if (layers[Index(Layer::kGround)] != kUnknownCost) {
    layers[Index(Layer::kPriorGround)] = kUnknownCost;
  }
  double factor = 1;
  for (const std::uint8_t cost : layers) factor += FactorOf(cost) - 1;
  return factor;
}

}  // namespace screeway
