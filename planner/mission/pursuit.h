// Following a track is driving to a goal that moves with it. Perception keeps the distance.
#pragma once

#include <string>

#include "common/tracks.h"
#include "proto/config.pb.h"

namespace screeway {

// Why that order cannot be taken; empty if it can. Fills in a distance that is left out.
std::string CheckFollow(const Config& config, const Tracks& tracks, Follow& follow);

// The goal for following: short of the leader, whose own cells may be closed, but beyond the place
// where perception stops the vehicle.
Vec2 GoalBehind(const Track& leader, const Follow& follow, Vec2 vehicle);

}  // namespace screeway
