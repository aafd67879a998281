#pragma once

#include "planner/course/polyline.h"
#include "planner/course/turns.h"

namespace screeway {

// A corner of a route, with how the straight line that leads to it is driven.
struct Vertex {
  Vec2 place;
  bool reverse = false;
  Purpose purpose = Purpose::kLine;
  double speed = kInfinity;
};

// Makes a line drivable, and changes it no more than the vehicle's turning radius demands.
class RouteFitter {
 public:
  // Keeps a reference to the room.
  RouteFitter(const Config& config, const FenceRoom& room);

  // Thins a smoothed line to the corners that its shape needs.
  Polyline Corners(const Polyline& smooth) const;
  // Rounds each corner. Where the corners are too sharp or too close for that, a turn inside the
  // fence replaces them, or else a gap. The course is empty if the vertices are all in one place.
  Course Fit(std::vector<Vertex> vertices) const;

 private:
  // The stations between which a course turns too tightly, or a headland's corner leaves the fence.
  struct Flaw {
    double from;
    double to;
  };

  Course Rounded(const std::vector<Vertex>& vertices) const;
  std::vector<Flaw> FlawsOf(const Course& course) const;
  // Extends `course`, which holds `draft` up to station `copied`, with a way round the flaw.
  // Returns the station of `draft` at which that way ends.
  double Bridge(const Course& draft, double copied, Flaw flaw, Course& course) const;

  TurnRules rules_;
  const FenceRoom& room_;
  double max_curvature_;
  double tolerance_;  // How far a corner is cut, where the vehicle could turn more tightly.
};

}  // namespace screeway
