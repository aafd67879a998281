// The flags that say how a mission is driven.
#pragma once

#include "console/missions/mission_style.h"
#include "console/verb.h"

namespace screeway {

// The flags' values, not yet parsed.
struct StyleOptions {
  bool follow = false;
  bool stop_at_each = false;
  std::string corridor;
  std::string cover;
  std::string row_angle;
  std::string laps;
  std::string heading;
  std::string speed;
  std::string radius;
  std::string pause;
};

std::vector<Flag> StyleFlags(StyleOptions& options);
// A goal's heading, speed, radius and pause.
std::vector<Flag> GoalFlags(StyleOptions& options);

// Throws InputError.
MissionStyle StyleOf(const StyleOptions& options);

}  // namespace screeway
