#include "perception/terrain/drop_check.h"

namespace screeway {
namespace {

constexpr int kWidestShadowCells = 16;
// So that it takes two sweeps to confirm a drop.
constexpr int kDropWitnesses = 2;
constexpr std::array<Cell, 8> kAllRound{
    {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}}};

}  // namespace

void AddDrops(const PerceptionConfig& config, const NearHeights& heights,
              std::vector<Verdict>& verdicts) {
  const Lattice& lattice = heights.lattice();
  const double fall_per_cell = std::tan(Radians(config.max_slope_deg())) * lattice.size();
  const auto drops_towards = [&](Cell brink, float top, Cell way) {
    Cell beyond = brink;
    for (int cells = 2; cells <= kWidestShadowCells; ++cells) {
      beyond = beyond + way;
      const std::optional<float> bottom = heights.At(beyond);
      if (!bottom) continue;
      // Each height may be from the far side of its cell.
      const double run = (cells + 1) * std::hypot(way.i, way.j);
      return top - *bottom > config.step_height_m() + fall_per_cell * run;
    }
    return false;
  };
  heights.window().ForEach([&](Cell cell) {
    if (heights.At(cell)) return;
    for (const Cell way : kAllRound) {
      const std::optional<float> top = heights.At(cell - way);
      if (!top || !drops_towards(cell, *top, way)) continue;
      verdicts.push_back(
          {cell, Finding::kDoubt, kDropWitnesses, AtHeight(lattice.Centre(cell), *top)});
      return;
    }
  });
}

}  // namespace screeway
