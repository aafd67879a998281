// Time and memory for each cell expanded, on cluttered maps that grow tenfold: for a search across
// the whole map, and for one that is the same on all of them.
#include <fmt/core.h>
#include <malloc.h>

#include "common/grid/cell.h"
#include "planner/search/grid_search.h"
#include "tests/benchmarks/search/cpu_time.h"

namespace screeway {
namespace {

constexpr int kRepeats = 5;
constexpr int kShortSearch = 400;

double HeapBytes() { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd); }

// A fifth of the blocks of 4 by 4 cells are rock, in the same places on a map of any size.
bool IsRock(Cell cell) {
  std::uint32_t hash = (cell.i / 4 * 2'654'435'761U) ^ (cell.j / 4 * 2'246'822'519U);
  hash = (hash ^ hash >> 15) * 3'266'489'917U;
  return (hash >> 16) % 5 == 0;
}

void Measure(int side, int span) {
  const double empty = HeapBytes();
  GridSearch search({.width = side, .height = side});
  const CellBox near_start = CellBox::Around({}, 16);
  const CellBox near_goal = CellBox::Around({span - 1, span - 1}, 16);
  CellBox{{}, {side - 1, side - 1}}.ForEach([&](Cell cell) {
    if (!IsRock(cell) || near_start.Contains(cell) || near_goal.Contains(cell)) return;
    search.SetWeight({cell.i, cell.j}, GridSearch::kBlocked);
  });
  const double with_map = HeapBytes();
  double least_ms = kInfinity;
  for (int repeat = 0; repeat < kRepeats; ++repeat) {
    const double begin = CpuTimeMs();
    search.SetGoal({span - 1, span - 1});
    if (search.Settle({0, 0}) != GridSearch::Outcome::kFound) std::abort();
    least_ms = std::min(least_ms, CpuTimeMs() - begin);
  }
  const double expanded = static_cast<double>(search.expansions()) / kRepeats;
  fmt::print("{:9} {:5} {:9.0f} {:8.1f} {:8.0f} {:11.1f} {:15.1f}\n", side * side, span, expanded,
             least_ms, 1e6 * least_ms / expanded, (HeapBytes() - with_map) / expanded,
             (with_map - empty) / side / side);
}

}  // namespace
}  // namespace screeway

int main() {
  fmt::print("    cells  span  expanded       ms  ns each  bytes each  map bytes/cell\n");
  for (const int side : {500, 1581, 5000}) screeway::Measure(side, side);
  for (const int side : {500, 1581, 5000}) screeway::Measure(side, screeway::kShortSearch);
}
