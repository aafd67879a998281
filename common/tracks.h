// What perception, the planner and the console all need to know of tracks.
#pragma once

#include <string>
#include <vector>

#include "common/geometry.h"
#include "proto/tracks.pb.h"

namespace screeway {

class Config;

// The configuration's rules for people, with the default of each that is left out.
struct PeopleRules {
  explicit PeopleRules(const Config& config);

  // The distance from the lidar within which something of that height is under the lowest beam.
  double HidingRadius(double height_m) const {
    return blind_radius_m * std::max(1 - height_m / lidar_height_m, 0.0);
  }

  double slow_within_m;
  double slow_speed_m_s;
  double stop_within_m;
  double least_height_m;
  double max_unseen_s;
  double wait_for_movers_s;
  double blind_radius_m;
  double lidar_height_m;
};

// The certainty of a track that has a person's shape, and has not moved.
inline constexpr double kPersonShapedCertainty = 0.5;

// A shorter track is a person, an animal or a small group.
inline constexpr double kShortestVehicleMetres = 2.5;

struct Disc {
  Vec2 centre;
  double radius = 0;
};

inline Vec2 VelocityOf(const Track& track) {
  return {track.velocity_x_m_s(), track.velocity_y_m_s()};
}
inline bool HasMoved(const Track& track) { return track.state() != TRACK_STILL; }

// A row of discs that covers the track's box. A person is one disc.
std::vector<Disc> DiscsOf(const Track& track);

// Null if there is none with that id.
const Track* FindTrack(const Tracks& tracks, std::uint32_t id);

// As in "track 7 (moving, of a person's size)". Size is all that the lidar tells of its kind.
std::string Describe(const Track& track);

}  // namespace screeway
