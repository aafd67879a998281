// Plans, meets a wall, and plans again.
#include <cstdio>

#include "planner/search/grid_search.h"

int main() {
  using screeway::GridSearch;
  GridSearch search({.algorithm = "dstar-lite", .neighbours = 8});
  const auto plan = [&](screeway::GridCell start) {
    if (search.Settle(start) != GridSearch::Outcome::kFound) return;
    std::printf("%.2f in %zu steps\n", search.CostFrom(start).cost,
                search.PathFrom(start).size() - 1);
  };
  search.SetGoal({10, 0});
  plan({0, 0});
  for (int y = -3; y <= 3; ++y) search.SetWeight({3, y}, GridSearch::kBlocked);
  plan({1, 0});
}
