#pragma once

#include "planner/manoeuvre/path.h"
#include "planner/manoeuvre/surroundings.h"

namespace screeway {

// A course as it lies among the vehicle's surroundings, for one cycle.
class CourseView {
 public:
  // The stations at which the course can be joined.
  struct Opening {
    double first;
    double last;
  };

  // Keeps references to all its arguments.
  CourseView(const Config& config, const Course& course, const Surroundings& surroundings,
             const FenceLines& fence);

  // The point at that station, with the curvature and gear of the arc that leads to it.
  PathPoint PointAt(double station) const;
  // The next station at which a path has a point. Every end of a piece is such a station.
  double After(double station) const;
  // What is in the body's way at the point, such as "an obstacle"; null where the body has room.
  const char* WhatBlocks(const PathPoint& point, bool unseen_blocks = true) const;
  // Adds points of the course to a path that ends on it, until the path is `length` long or the
  // course ends. If an obstacle or a gap stops it earlier, returns that station.
  std::optional<double> Extend(Path& path, double length) const;
  // The station within `window` of `expected` at which the vehicle is on the course, if it is.
  std::optional<double> Find(const Pose2& vehicle, double expected, double window) const;
  // The first range of stations from `station` on, at most `span` long, after each of which the
  // course is clear for `run` metres, or up to a gap or its end.
  std::optional<Opening> OpeningFrom(double station, double run, double span,
                                     bool unseen_blocks) const;

 private:
  bool EndsOnGap(double station) const;

  const Config& config_;
  const Course& course_;
  const Surroundings& surroundings_;
  const FenceLines& fence_;
};

}  // namespace screeway
