#include "planner/map/grassfire.h"

#include <utility>

namespace screeway {

Grassfire::Grassfire(const Lattice& lattice, const CellBox& box, std::vector<Vec2> sources,
                     double reach)
    : box_(box), sources_(std::move(sources)), nearest_(box.area(), kNone) {
  std::vector<float> squares(box.area(), static_cast<float>(reach * reach));
  std::vector<Cell> front;
  const auto spread = [&](Cell around, int source) {
    CellBox::Around(around, 1).ForEach([&](Cell cell) {
      if (!box.Contains(cell)) return;
      const Vec2 offset = lattice.Centre(cell) - sources_[source];
      const auto square = static_cast<float>(Dot(offset, offset));
      if (square >= squares[box.IndexOf(cell)]) return;
      squares[box.IndexOf(cell)] = square;
      nearest_[box.IndexOf(cell)] = source;
      front.push_back(cell);
    });
  };
  for (int source = 0; source < std::ssize(sources_); ++source) {
    spread(lattice.CellAt(sources_[source]), source);
  }
  while (!front.empty()) {
    for (const Cell cell : std::exchange(front, {})) spread(cell, nearest_[box.IndexOf(cell)]);
  }
}

}  // namespace screeway
