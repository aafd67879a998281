#pragma once

#include <optional>

#include "planner/route/router.h"

namespace screeway {

// A way that would be much shorter than the planned route, if something that stands in it moved on.
struct Shortcut {
  std::uint32_t track = 0;
  double saving_s = 0;
};

// The shortcut that saves most, through a standing track that is in sight. The router must have
// found a way.
std::optional<Shortcut> FindShortcut(const Config& config, const GlobalMap& map,
                                     const Movers& movers, const Router& router, Vec2 vehicle);

}  // namespace screeway
