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

  // Keeps references to all of these.
  CourseView(const Config& config, const Course& course, const Surroundings& surroundings,
             const FenceLines& fence);

  // With the arc that leads to it.
  PathPoint PointAt(double station) const;
  // The station of the next point of a path. Every end of a piece is one.
  double After(double station) const;
  // Such as "an obstacle"; null where the body has room.
  const char* WhatBlocks(const PathPoint& point, bool unseen_blocks = true) const;
  // Adds points of the course to a path that ends on it, until the path is that long or the course
  // ends. Gives the station that it could not add, if there is one.
  std::optional<double> Extend(Path& path, double length) const;
  // The station within `window` of `expected` at which the vehicle is on the course, if it is.
  std::optional<double> Find(const Pose2& vehicle, double expected, double window) const;
  // The first stations from that one on, over at most `span`, after each of which the course is
  // clear for `run` metres, or up to a gap or its end.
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
