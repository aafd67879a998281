#pragma once

#include "planner/search/graph.h"

namespace screeway {

// Whether blocked cells, which all lie in `walls`, shut the start in and the goal out. On a grid
// without edges, a search from the goal would never end.
bool IsEnclosed(const Graph& graph, const CellBox& walls, Cell start, Cell goal);

}  // namespace screeway
