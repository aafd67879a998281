#include "perception/terrain/crest_patch.h"

namespace screeway {
namespace {

// A tenth of the rim is at least this steep, or it was no crest that cast the shadow.
constexpr float kLeastSlope = 2 * kBend;

}  // namespace

std::vector<Cell> FindCrestPatches(const GroundLayer& ground, const CellBox& box,
                                   const std::function<bool(Cell)>& is_solid) {
  const auto is_unseen = [&](Cell cell) { return ground.Get(cell).support <= 0; };
  std::vector<Cell> found;
  std::vector<bool> reached(box.area());
  box.ForEach([&](Cell seed) {
    if (reached[box.IndexOf(seed)] || !is_unseen(seed)) return;
    reached[box.IndexOf(seed)] = true;
    std::vector<Cell> patch{seed};
    bool sound = true;
    std::size_t hollows = 0;
    int rim = 0;
    int sloping_rim = 0;
    for (std::size_t k = 0; k < patch.size(); ++k) {
      hollows += ground.Get(patch[k]).support < 0 ? 1 : 0;
      CellBox::Around(patch[k], 1).ForEach([&](Cell cell) {
        sound &=
            box.Contains(cell) && !is_solid(cell) && ground.Get(cell).terrain() != TERRAIN_OBSTACLE;
        if (!box.Contains(cell) || reached[box.IndexOf(cell)]) return;
        if (is_unseen(cell)) {
          reached[box.IndexOf(cell)] = true;
          patch.push_back(cell);
        } else {
          ++rim;
          const Cell way = cell - patch[k];
          const Ground& outer = ground.Get(cell + way + way + way);
          const double run = 3 * std::hypot(way.i, way.j) * ground.lattice().size();
          sloping_rim +=
              static_cast<int>(outer.range < INFINITY && ground.Get(cell).range < INFINITY &&
                               std::abs(ground.Get(cell).z - outer.z) >= kLeastSlope * run);
        }
      });
    }
    // A stray hollow stays one, and the ground round it is opened.
    if (!sound || 10 * sloping_rim <= rim || 20 * hollows > patch.size()) return;
    std::ranges::copy_if(patch, back_inserter(found),
                         [&](Cell cell) { return ground.Get(cell).support == 0; });
  });
  return found;
}

}  // namespace screeway
