#pragma once

#include <deque>

#include "common/tracks.h"
#include "perception/tracking/detector.h"

namespace screeway {

// A Kalman filter for a point of nearly constant velocity. Both axes have the same variances.
class VelocityFilter {
 public:
  VelocityFilter(Vec2 position, Vec2 velocity, double position_error, double velocity_error);

  void Predict(double seconds);
  void Correct(Vec2 measured, double error);
  void Halt() { velocity_ = {}; }

  Vec2 position() const { return position_; }
  Vec2 velocity() const { return velocity_; }
  double position_error() const { return std::sqrt(position_variance_); }
  double velocity_error() const { return std::sqrt(velocity_variance_); }

 private:
  Vec2 position_;
  Vec2 velocity_;
  double position_variance_;
  double covariance_ = 0;
  double velocity_variance_;
};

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
  // From what an earlier life of perception published.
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

  Outline outline;  // Its frame's origin counts from the filter's position.
  Vec2 largest;     // Its greatest length and width on the move, since less of it shows from afar.
  double height = 0;
  double breadth = 0;  // Across the line of sight.

  std::vector<Cell> cells;  // Those that are to be vacated if it turns out to move.
  int evidence = 0;         // In sweeps: that it moves, or that it has gone.
  bool could_be_person = false;
  bool has_moved = false;
  double moved_s = -kInfinity;  // When it was last at a walking pace or faster.
  double time_s;                // Of the filter.

  // In the blind zone: how far it may have gone, and how fast that grows.
  double reach = 0;
  double pace = 0;
  bool hidden = false;
  bool came_out = false;  // It began at the edge of the blind zone, and may be a hidden one.
};

}  // namespace screeway
