// Conversions between the project's cells and those of the public header, which stands alone.
#pragma once

#include "common/grid/cell.h"
#include "planner/search/grid_search.h"

namespace screeway {

inline Cell ToCell(GridCell cell) { return {cell.x, cell.y}; }
inline GridCell ToGridCell(Cell cell) { return {cell.i, cell.j}; }

}  // namespace screeway
