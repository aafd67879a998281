#pragma once

#include <vector>

#include "common/geometry.h"

namespace screeway {

// A path, looked up by the distance along it. Headings are those of the travel, which in reverse
// are opposite to the body's.
class ReferencePath {
 public:
  // Needs at least one pose.
  explicit ReferencePath(std::vector<Pose2> poses);

  double length() const { return stations_.back(); }
  // Beyond either end the path goes on with the curvature that it has there.
  Pose2 At(double distance) const;
  // The mean curvature over `window`, centred on `distance`.
  double CurvatureAt(double distance, double window) const;
  // The distance along the path, between `from` and `to`, of its nearest point to `point`.
  double Project(Vec2 point, double from, double to) const;

 private:
  std::vector<Pose2> poses_;
  std::vector<double> stations_;
};

}  // namespace screeway
