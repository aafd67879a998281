#pragma once

#include <optional>
#include <vector>

#include "planner/manoeuvre/surroundings.h"
#include "planner/route/route_guide.h"

namespace screeway {

// A path has this many points for each manoeuvres.step_m.
inline constexpr int kPointsPerStep = 4;

// Between the points of a turn on the spot.
inline constexpr double kTurnSampleRad = Radians(7.5);

struct PathPoint {
  Pose2 pose;
  // Of the arc that leads here.
  double curvature = 0;
  bool reverse = false;
  double cost = 0;  // From the start of the path.
  int turn = 0;     // If a turn on the spot leads here, 1 to the left or -1 to the right.
};

using Path = std::vector<PathPoint>;

struct SearchStart {
  PathPoint point;
  double speed = 0;                  // Not negative.
  std::optional<bool> only_reverse;  // If given, the gear of the first arc.
};

struct SearchResult {
  // At least the start. If the search is not complete, the path to the best place that it found.
  Path path;
  bool complete = false;
  bool ends_at_goal = false;
};

// Hybrid A*: searches forward and reverse arcs, and skid steering's turns on the spot, for the
// whole body, until a path reaches the goal or gains a horizon's length along D*'s route. No path
// asks for more braking, cornering or steering than the speed at the start allows.
SearchResult SearchManoeuvre(const Config& config, const Surroundings& surroundings,
                             RouteGuide& guide, const SearchStart& start, int max_expansions);

}  // namespace screeway
