#include "planner/map/ground_cost.h"

#include "common/grid/cell_patch.h"
#include "common/vehicle/margins.h"

namespace screeway {
namespace {

constexpr double kRoughestStepShare = 0.25;
// A smaller change of a cell's cost is ignored: each sweep measures a little differently, and each
// change costs a repair of the search.
constexpr int kLeastChange = 3;

double Ramp(double share, double worst_factor) {
  return std::lerp(
      1.0, worst_factor,
      std::clamp((share - margins::kEasyGround) / (1 - margins::kEasyGround), 0.0, 1.0));
}

}  // namespace

double SlopeFactor(const Config& config, double slope_rad) {
  return Ramp(Degrees(slope_rad) / config.perception().max_slope_deg(),
              config.planner().slope_cost());
}

bool IsWhole(const GroundPatch& patch) {
  return patch.width() > 0 && patch.slope_deg().size() % patch.width() == 0 &&
         patch.roughness_mm().size() == patch.slope_deg().size() &&
         (patch.plants_percent().empty() ||
          patch.plants_percent().size() == patch.slope_deg().size());
}

CellBox BoxOf(const GroundPatch& patch) {
  const int width = static_cast<int>(patch.width());
  const Cell low{patch.first_i(), patch.first_j()};
  return {low, low + Cell{width - 1, static_cast<int>(patch.slope_deg().size()) / width - 1}};
}

void AddGroundCosts(const Config& config, const GroundPatch& patch, GlobalMap& map) {
  const Lattice blocks(patch.block_size_m());
  const Lattice& coarse = map.coarse();
  const CellBox box = BoxOf(patch);
  const double roughest_mm = 1000 * kRoughestStepShare * config.perception().step_height_m();
  const double plant_cost = config.planner().has_plant_cost() ? config.planner().plant_cost() : 2;
  const auto [low, high] = box.Grown(1);
  CellBox{coarse.CellAt(blocks.Centre(low)), coarse.CellAt(blocks.Centre(high))}.ForEach(
      [&](Cell cell) {
        const Cell block = blocks.CellAt(coarse.Centre(cell));
        if (!box.Contains(block)) return;
        const unsigned char slope = patch.slope_deg()[box.IndexOf(block)];
        const unsigned char roughness = patch.roughness_mm()[box.IndexOf(block)];
        if (slope == kUnmeasured || roughness == kUnmeasured) return;
        const unsigned char plants =
            patch.plants_percent().empty() ? 0 : patch.plants_percent()[box.IndexOf(block)];
        const std::uint8_t cost =
            CostByte(SlopeFactor(config, Radians(slope)) +
                     Ramp(roughness / roughest_mm, config.planner().roughness_cost()) - 1 +
                     (plant_cost - 1) * std::min(plants / 100.0, 1.0));
        const std::uint8_t old = map.costs().Get(Layer::kGround, cell);
        if (old == kUnknownCost || std::abs(cost - old) >= kLeastChange) {
          map.costs().Set(Layer::kGround, cell, cost);
        }
      });
}

}  // namespace screeway
