#pragma once

#include <map>
#include <optional>

#include "planner/map/global_map.h"

namespace screeway {

// Obstacles lose certainty with the distance driven since the vehicle was near them (Klencke,
// section 3.5). When every other way is closed, the uncertain ones are doubted: the planned route
// may cross them, the least certain at the least cost, until the vehicle has had another look. A
// cell is doubted once for each goal, so that a goal which is walled in is given up in the end.
class Aging {
 public:
  // Keeps a reference to the map.
  Aging(const Config& config, GlobalMap& map);

  void BeginGoal();
  void NoteSighting(Cell fine_cell);
  // Counts the distance driven, and stops doubting the obstacles that are near, in sight and still
  // there.
  void MoveTo(Vec2 vehicle);
  double odometer_m() const { return odometer_m_; }

  // Doubts the obstacles that the sensor has not seen in this run. False if none was left.
  bool DoubtPrior();
  // As DoubtPrior, and also doubts the obstacles that have lost half of their certainty.
  bool DoubtStale();
  // Doubts every obstacle within the radius, however certain it is.
  void DoubtAround(Vec2 place, double radius);

 private:
  // From 0 to 1.
  double CertaintyOf(Cell fine_cell) const;
  bool DoubtUpTo(double certainty);
  void LookAround(Vec2 vehicle);

  GlobalMap& map_;
  double half_life_m_;
  double sight_m_;
  Lattice blocks_;
  // The odometer's reading when the vehicle was last near each block.
  std::map<Cell, double> last_near_m_;
  std::optional<Vec2> position_;
  double odometer_m_ = 0;
  bool has_doubted_ = false;
};

}  // namespace screeway
