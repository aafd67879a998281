// How the planner, the controller and the console all read a Mission message.
#pragma once

#include "proto/config.pb.h"
#include "proto/planning.pb.h"

namespace screeway {

// Whether the mission has begun and not ended. A paused mission is still under way.
inline bool IsUnderWay(const Mission& mission) {
  return mission.state() == MISSION_DRIVING || mission.state() == MISSION_WAITING;
}

// The radius of arrival. A task or a mission that gives 0 means the configured radius.
inline double GoalRadius(const Config& config, double given_m) {
  return given_m > 0 ? given_m : config.mission().goal_radius_m();
}

}  // namespace screeway
