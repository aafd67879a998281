#pragma once

#include <deque>

#include "common/tracks.h"
#include "perception/tracking/detector.h"
#include "perception/tracking/velocity_filter.h"

namespace screeway {

// All that the tracker knows of one thing. Most are rocks and trees, and never become a Track.
struct Target {
  struct Sighting {
    double time_s;
    double range;
    Vec2 centroid;
    Eigen::Vector3d witness;
  };

  // `range` is the detection's distance from the lidar.
  Target(const Detection& detection, double now_s, double range);
  // Restores a track that perception published before it restarted.
  Target(const Track& track, double now_s);

  // `whole` is false when its lower part may be under the lowest beam.
  void Correct(const Detection& detection, double now_s, double range, bool whole);
  // How far from the filter's position its next detection may be.
  double Slack() const;
  Outline Predicted() const;
  double speed() const { return Norm(filter.velocity()); }
  bool MayBeThinPost() const;
  // A vehicle's side and the rings of echoes on its roof are apart, and move together.
  bool IsPieceOf(const Target& whole) const;
  Track ToTrack(const Outline& box) const;

  VelocityFilter filter;
  double seen_s;
  std::uint32_t id = 0;  // Given when it is first published.
  int detections = 1;
  std::deque<Sighting> sightings;  // Of the last few seconds.
  Vec2 first_place;

  Outline outline;  // Its frame's origin is relative to the filter's position.
  Vec2 largest;     // Its greatest length and width on the move, since less of it shows from afar.
  double height = 0;
  double breadth = 0;  // Across the line of sight.

  std::vector<Cell> cells;  // The map's cells to vacate if the target turns out to move.
  int evidence = 0;         // In sweeps: positive that the target moves, negative that it has gone.
  bool could_be_person = false;
  bool has_moved = false;
  double moved_s = -kInfinity;  // When it was last at a walking pace or faster.
  double time_s;                // The time to which the filter has been predicted.

  // In the blind zone: how far it may have gone, and how fast that grows.
  double reach = 0;
  double pace = 0;
  bool hidden = false;
  bool came_out = false;  // It began at the edge of the blind zone, and may be a hidden one.
};

}  // namespace screeway
