#pragma once

#include <optional>

#include "planner/manoeuvre/path.h"
#include "planner/manoeuvre/rejoin.h"
#include "planner/manoeuvre/surroundings.h"
#include "planner/route/route_guide.h"

namespace screeway {

struct SearchStart {
  PathPoint point;
  double speed = 0;                  // Not negative.
  std::optional<bool> only_reverse;  // If given, the gear of the first arc.
  const Rejoin* rejoin = nullptr;    // If given, the path ends on a course, and not at the goal.
};

struct SearchResult {
  // Holds at least the start. If the search is not complete, the path leads to the best place
  // found.
  Path path;
  bool complete = false;
  bool ends_at_goal = false;
};

// Hybrid A*: searches forward and reverse arcs, and skid steering's turns on the spot, for the
// whole body, until a path reaches the goal or gains a horizon's length along the planned route. No
// path asks for more braking, cornering or steering than the speed at the start allows.
SearchResult SearchManoeuvre(const Config& config, const Surroundings& surroundings,
                             RouteGuide& guide, const SearchStart& start, int max_expansions);

}  // namespace screeway
