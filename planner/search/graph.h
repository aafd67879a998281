// The cells as a graph with integer costs, which all the algorithms share.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "common/grid/tiled_grid.h"

namespace screeway {

using Cost = std::int64_t;
// A cost of this or more means no path. A few such costs can be added without overflow.
inline constexpr Cost kNoPath = Cost{1} << 60;

class Graph {
 public:
  using Weight = std::uint16_t;
  static constexpr Weight kOpen = 64;
  static constexpr Weight kBlocked = UINT16_MAX;

  // The arcs' lengths, in proportion to 1, the root of 2 (within 2e-9) and the root of 5 (within
  // 4e-6).
  static constexpr Cost kStraight = 13'860;
  static constexpr Cost kDiagonal = 19'601;
  static constexpr Cost kKnight = 30'992;
  // An arc takes the weights at four points along it.
  static constexpr Cost kOpenArc = Cost{4} * kOpen;
  static constexpr Cost kCostPerCell = kStraight * kOpenArc;

  // The arcs of the 4-star, then of the 8-star, then of the 16-star.
  static constexpr std::array<Cell, 16> kSteps{{{1, 0},
                                                {-1, 0},
                                                {0, 1},
                                                {0, -1},
                                                {1, 1},
                                                {-1, -1},
                                                {1, -1},
                                                {-1, 1},  //
                                                {2, 1},
                                                {-2, -1},
                                                {2, -1},
                                                {-2, 1},
                                                {1, 2},
                                                {-1, -2},
                                                {1, -2},
                                                {-1, 2}}};
  static constexpr int kNoArc = -1;
  static constexpr int Opposite(int arc) { return arc ^ 1; }

  explicit Graph(int arcs) : arcs_(arcs) {}

  int arcs() const { return arcs_; }
  Weight WeightOf(Cell cell) const { return weights_.Get(cell).value; }
  void SetWeight(Cell cell, Weight weight) { weights_.At(cell).value = weight; }

  // The same both ways; kNoPath if the arc is blocked.
  Cost ArcCost(Cell from, int arc) const {
    return CostOf(arc, [&](Cell step) { return weights_.Get(from + step); });
  }

  // The cost over open ground, which no path beats.
  Cost Heuristic(Cell from, Cell to) const {
    const Cost across = std::abs(from.i - to.i);
    const Cost along = std::abs(from.j - to.j);
    const Cost longer = std::max(across, along);
    const Cost shorter = std::min(across, along);
    if (arcs_ == 8) return kOpenArc * ((longer - shorter) * kStraight + shorter * kDiagonal);
    if (arcs_ == 4) return kCostPerCell * (longer + shorter);
    return kOpenArc * (2 * shorter <= longer
                           ? (longer - 2 * shorter) * kStraight + shorter * kKnight
                           : (longer - shorter) * kKnight + (2 * shorter - longer) * kDiagonal);
  }

  // Calls visit(arc, neighbour's node, cost) for each arc from the cell, the blocked ones too.
  // Searches spend their time here, so it is unrolled, and looks up each tile only once.
  template <class Node, class Visit>
  [[gnu::flatten]] void ForEachArc(TiledGrid<Node>& nodes, Cell cell, Visit visit);

 private:
  struct Site {
    Weight value = kOpen;
  };

  static constexpr int kSide = TiledGrid<Site>::kSide;

  // WithinTile and AcrossTiles return a function from a step off the middle cell to the element
  // there.
  template <class T>
  static auto WithinTile(T* middle) {
    return [middle](Cell step) -> T& { return middle[step.j * kSide + step.i]; };
  }

  template <class T>
  static auto AcrossTiles(TiledGrid<T>& grid, const CellBox& star, Cell middle) {
    const auto tile = [&](int i, int j) { return &grid.At({i & -kSide, j & -kSide}); };
    const auto [low, high] = star;
    const std::array tiles{tile(low.i, low.j), tile(high.i, low.j), tile(low.i, high.j),
                           tile(high.i, high.j)};
    const Cell from = middle - Cell{low.i & -kSide, low.j & -kSide};
    return [tiles, from](Cell step) -> T& {
      const unsigned i = from.i + step.i;
      const unsigned j = from.j + step.j;
      return tiles[j / kSide * 2 + i / kSide][j % kSide * kSide + i % kSide];
    };
  }

  template <int kRadius>
  static bool IsOpenAround(const Site* middle) {
    constexpr std::array<Site, 2 * kRadius + 1> kRow{};
    bool open = true;
    for (int j = -kRadius; j <= kRadius; ++j) {
      open &= std::memcmp(middle + (j * kSide - kRadius), &kRow, sizeof(kRow)) == 0;
    }
    return open;
  }

  template <class WeightAt>
  static Cost CostOf(int arc, WeightAt weight_at) {
    const auto [i, j] = kSteps[arc];
    const Cost near = weight_at(Cell{0, 0}).value;
    const Cost far = weight_at(Cell{i, j}).value;
    if (arc < 4) return std::max(near, far) == kBlocked ? kNoPath : 2 * kStraight * (near + far);
    // A diagonal touches the corners of these two cells, and a knight's move crosses them.
    const Cost first = weight_at(arc < 8 ? Cell{i, 0} : Cell{i / 2, j / 2}).value;
    const Cost second = weight_at(arc < 8 ? Cell{0, j} : Cell{i - i / 2, j - j / 2}).value;
    if (std::max(std::max(near, far), std::max(first, second)) == kBlocked) return kNoPath;
    return arc < 8 ? 2 * kDiagonal * (near + far) : kKnight * (near + far + first + second);
  }

  int arcs_;
  TiledGrid<Site> weights_;
};

template <class Node, class Visit>
void Graph::ForEachArc(TiledGrid<Node>& nodes, Cell cell, Visit visit) {
  const auto follow = [&](auto node_at, auto weight_at) {
    const auto along = [&](auto... arc) {
      (visit(arc, node_at(kSteps[arc]), CostOf(arc, weight_at)), ...);
    };
    along(0, 1, 2, 3);
    if (arcs_ > 4) along(4, 5, 6, 7);
    if (arcs_ > 8) along(8, 9, 10, 11, 12, 13, 14, 15);
  };
  const CellBox star = CellBox::Around(cell, arcs_ == 16 ? 2 : 1);
  if (nodes.TileOf(star.low) != nodes.TileOf(star.high)) {
    return follow(AcrossTiles(nodes, star, cell), AcrossTiles(weights_, star, cell));
  }
  const Site* site = &weights_.At(cell);
  if (arcs_ == 16 ? IsOpenAround<2>(site) : IsOpenAround<1>(site)) {
    return follow(WithinTile(&nodes.At(cell)), [](Cell /*step*/) { return Site(); });
  }
  follow(WithinTile(&nodes.At(cell)), WithinTile(site));
}

}  // namespace screeway
