#include "perception/terrain/ground_survey.h"

#include "perception/terrain/plane_fit.h"

namespace screeway {
namespace {

constexpr int kCellsPerBlockSide = 5;
// More than three rows, so that a plane is well held.
constexpr int kLeastCells = 16;

char SurveyByte(double value) { return static_cast<char>(std::lround(std::min(value, 254.0))); }

}  // namespace

GroundPatch SurveyGround(const TerrainMap& map) {
  const Lattice& cells = map.lattice();
  const Lattice blocks(kCellsPerBlockSide * cells.size());
  const CellBox& near = map.view().near_box();
  const CellBox box{blocks.CellAt(cells.Centre(near.low)), blocks.CellAt(cells.Centre(near.high))};
  std::vector<PlaneFit> fits(box.area());
  std::vector<double> hindrances(box.area());
  near.ForEach([&](Cell cell) {
    if (!map.view().At(cell).seen() || !IsDrivable(map.TerrainAt(cell))) return;
    const Vec2 place = cells.Centre(cell);
    const Cell block = blocks.CellAt(place);
    fits[box.IndexOf(block)].Add(place - blocks.Centre(block), map.view().At(cell).z);
    hindrances[box.IndexOf(block)] += map.HindranceAt(cell);
  });

  GroundPatch patch;
  patch.set_first_i(box.low.i);
  patch.set_first_j(box.low.j);
  patch.set_width(box.width());
  patch.set_block_size_m(blocks.size());
  std::string& slopes =
      patch.mutable_slope_deg()->assign(fits.size(), static_cast<char>(kUnmeasured));
  std::string& roughnesses = patch.mutable_roughness_mm()->assign(slopes);
  std::string& plants = patch.mutable_plants_percent()->assign(slopes);
  for (std::size_t k = 0; k < fits.size(); ++k) {
    if (fits[k].weight() < kLeastCells) continue;
    const Eigen::Vector3d plane = fits[k].Solve();
    slopes[k] = SurveyByte(Degrees(std::atan(plane.tail<2>().norm())));
    plants[k] = SurveyByte(100 * hindrances[k] / fits[k].weight());
    // Among plants the lowest echoes scatter, which is no roughness of the ground.
    roughnesses[k] = SurveyByte(plants[k] > 0 ? 0 : 1000 * fits[k].Residual(plane));
  }
  return patch;
}

}  // namespace screeway
