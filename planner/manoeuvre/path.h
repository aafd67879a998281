#pragma once

#include <optional>
#include <vector>

#include "planner/course/course.h"

namespace screeway {

// A path has this many points for each manoeuvres.step_m.
inline constexpr int kPointsPerStep = 4;

// The angle between the points of a turn on the spot.
inline constexpr double kTurnSampleRad = Radians(7.5);

struct PathPoint {
  Pose2 pose;
  // The curvature and the gear are those of the arc that leads here.
  double curvature = 0;
  bool reverse = false;
  double cost = 0;  // From the start of the path.
  int turn = 0;     // If a turn on the spot leads here, 1 to the left or -1 to the right.
  // Where the point lies on the course that is followed; empty off the course.
  std::optional<double> station = {};
  double speed = kInfinity;  // The course's speed limit on the way here.
};

using Path = std::vector<PathPoint>;

inline bool IsOnCourse(const PathPoint& point) { return point.station.has_value(); }

// Shortens the path to its last point that lies on the course.
inline void DropDetourAtEnd(Path& path) {
  while (!path.empty() && !IsOnCourse(path.back())) path.pop_back();
}

// How many points of a path a piece of a course gives, if they are at most `spacing` apart.
inline int SamplesOf(const Piece& piece, double spacing) {
  const double steps =
      piece.length > 0 ? piece.length / spacing : std::abs(piece.angle) / kTurnSampleRad;
  return std::max(static_cast<int>(std::ceil(steps)), 1);
}

inline PathPoint PointOf(const Piece& piece, double share) {
  const int side = piece.angle < 0 ? -1 : 1;
  return {.pose = piece.At(share),
          .curvature = piece.curvature(),
          .reverse = piece.reverse && piece.length > 0,
          .turn = piece.length > 0 ? 0 : side,
          .speed = piece.speed};
}

inline double LengthOf(const Path& path, std::size_t from, std::size_t to) {
  double length = 0;
  for (std::size_t k = from; k < to; ++k) {
    length += Distance(path[k].pose.position, path[k + 1].pose.position);
  }
  return length;
}

}  // namespace screeway
