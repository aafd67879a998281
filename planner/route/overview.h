#pragma once

#include <vector>

#include "planner/map/given_map.h"

namespace screeway {

// The coarse resolution (Klencke, section 3.5). A far goal is searched for over large blocks, each
// of which costs the mean of its ground, and the cells are then searched only as far as a target
// along the blocks' way. No block is closed: only the cells can tell that there is no way.
class Overview {
 public:
  // Keeps a reference to the map.
  Overview(const Config& config, const GivenMap& map);

  // Must be called first. SetGoal, Advance and ReachFurther each choose a new target.
  void SetGoal(Vec2 vehicle, Vec2 goal);
  // False if the old target is still far enough ahead.
  bool Advance(Vec2 vehicle);
  // Moves a target that cannot be reached further on. False if the target is the goal itself.
  bool ReachFurther(Vec2 vehicle);

  Vec2 target() const { return route_.front(); }
  Vec2 goal() const { return route_.back(); }
  // The planned route from the target to the goal, by blocks.
  const std::vector<Vec2>& route() const { return route_; }

 private:
  void Aim(Vec2 vehicle, double reach);
  std::vector<Vec2> SearchBlocks(Vec2 vehicle) const;
  double MeanFactor(const Frame& block, double side) const;

  const GivenMap& map_;
  double usual_reach_;
  double smallest_block_;
  double reach_ = 0;
  std::vector<Vec2> route_{Vec2()};
};

}  // namespace screeway
