#pragma once

#include <optional>
#include <string>

#include "planner/route/router.h"

namespace screeway {

// Why the router finds no way to the goal.
struct Closure {
  std::string reason;
  // Where the way would be open if the body kept no more than SqueezeMargin from each side.
  std::optional<Vec2> narrow_gap = {};
  // The track without which the way would be open; 0 if there is none.
  std::uint32_t track = 0;
};

// The least distance that a path keeps between the body and the centre of a blocked cell.
double SqueezeMargin(const Config& config);

// Nothing unless IsClosed(status).
std::optional<Closure> ExplainClosure(const Config& config, const GlobalMap& map,
                                      const Movers& movers, RouteStatus status, Vec2 vehicle,
                                      Vec2 goal);

}  // namespace screeway
