#pragma once

#include <optional>

#include "common/places/local_frame.h"
#include "console/missions/place.h"

namespace screeway {

// Where the vehicle is: what turns a written place into x and y, and shows whether it is plausible.
struct Locality {
  std::optional<Geodetic> origin;
  Vec2 vehicle;
  double reach_m = 0;  // mission.max_goal_distance_m.

  // Units::kMetres or Units::kDegrees, never Units::kEither.
  Units UnitsOf(const WrittenPlace& place) const;
  // Both throw InputError, with a hint at the likely slip. A corner may lie beyond reach.
  Vec2 LocateGoal(const WrittenPlace& place) const;
  Vec2 LocateCorner(const WrittenPlace& place) const;
};

}  // namespace screeway
