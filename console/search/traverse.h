// A point crosses a map that it does not know. It takes unseen ground as open, and at each step
// follows a best path for what it has seen (Stentz and Hebert, section 2.2.1).
#pragma once

#include <vector>

#include "console/search/sensor.h"

namespace screeway {

struct Replan {
  Cell place;
  std::vector<Cell> news;
  double cost = 0;  // From `place` to the goal, on the map as it was then known.
  // From the first change applied until the next step is known. Any search at later steps that
  // bring no news is added.
  double time_ms = 0;
};

struct Traversal {
  // The quantile `share` of the replans' times; 0 if there are none.
  double ReplanQuantileMs(double share) const;
  double ReplanMeanMs() const;

  bool arrived = false;
  std::vector<Cell> path;
  double cost = 0;  // In cells.
  Replan first_plan;
  std::vector<Replan> replans;
};

double WallTimeMs();

// `search` must know nothing of the map yet, and `sensor` must reach the end of every step. Going
// straight on counts as `straight_bonus` cells cheaper.
Traversal Traverse(const GridMap& map, GridSearch& search, Sensor& sensor, Cell from, Cell to,
                   double straight_bonus = 0, double (*now_ms)() = WallTimeMs);

}  // namespace screeway
