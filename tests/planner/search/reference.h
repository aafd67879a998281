// The rules of the public header, worked out afresh in floating point.
#pragma once

#include <queue>
#include <random>

#include "planner/search/grid_cells.h"

namespace screeway {

inline double ReferenceArcCost(const GridSearch& grid, int neighbours, Cell from, Cell step) {
  const int square = step.i * step.i + step.j * step.j;
  if (square != 1 && (square != 2 || neighbours < 8) && (square != 5 || neighbours < 16)) {
    return kInfinity;
  }
  const auto weight = [&](double i, double j) {
    return grid.WeightOf({from.i + FloorToInt(i + 0.5), from.j + FloorToInt(j + 0.5)});
  };
  if (square == 2 && weight(step.i, 0) + weight(0, step.j) == kInfinity) return kInfinity;
  double sum = 0;
  for (const double share : {0.1, 0.4, 0.6, 0.9}) sum += weight(share * step.i, share * step.j);
  return sum / 4 * std::sqrt(square);
}

// Calls visit(to, cost) for the open arcs out of `from` that stay in the box.
template <class Visit>
void ForEachReferenceArc(const GridSearch& grid, int neighbours, const CellBox& box, Cell from,
                         Visit visit) {
  CellBox::Around({}, 2).ForEach([&](Cell step) {
    const double cost = ReferenceArcCost(grid, neighbours, from, step);
    if (cost < kInfinity && box.Contains(from + step)) visit(from + step, cost);
  });
}

// Each cell's cost to the goal, by its index in the box.
inline std::vector<double> ReferenceCosts(const GridSearch& grid, int neighbours,
                                          const CellBox& box, Cell goal) {
  std::vector<double> costs(box.area(), kInfinity);
  std::priority_queue<std::pair<double, Cell>> open;
  if (grid.WeightOf(ToGridCell(goal)) < kInfinity) open.emplace(0, goal);
  while (!open.empty()) {
    const double cost = -open.top().first;
    const Cell cell = open.top().second;
    open.pop();
    if (costs[box.IndexOf(cell)] < kInfinity) continue;
    costs[box.IndexOf(cell)] = cost;
    ForEachReferenceArc(grid, neighbours, box, cell, [&](Cell next, double arc) {
      if (costs[box.IndexOf(next)] == kInfinity) open.emplace(-cost - arc, next);
    });
  }
  return costs;
}

inline Cell AnyCell(std::mt19937& random, const CellBox& box) {
  return box.CellOf(static_cast<int>(random() % box.area()));
}

}  // namespace screeway
