#pragma once

#include <vector>

#include "common/geometry.h"

namespace screeway {

// A path by distance along it. Headings are those of the travel, which in reverse are opposite to
// the body's.
class ReferencePath {
 public:
  // At least one pose.
  explicit ReferencePath(std::vector<Pose2> poses);

  double length() const { return stations_.back(); }
  // Beyond either end the path goes on with the curvature that it has there.
  Pose2 At(double distance) const;
  // The mean over `window`, centred on `distance`.
  double CurvatureAt(double distance, double window) const;
  // The distance along the path, between `from` and `to`, of its nearest point to `point`.
  double Project(Vec2 point, double from, double to) const;

 private:
  std::vector<Pose2> poses_;
  std::vector<double> stations_;
};

// The virtual vehicle approach of Ersson and Hu, section 3.1, written for a car: their rotational
// velocity is divided by the speed to give a curvature.
//
// They chase a point on the path, which cuts every corner. Here the point chased is `lead` ahead
// along the tangent of the virtual vehicle, so a car that is on the path stays on it.
class VirtualVehicle {
 public:
  struct Control {
    double curvature = 0;
    double speed_share = 0;  // From 1 when the chase goes well to 0 when the point is abeam.
  };

  explicit VirtualVehicle(double distance) : distance_(distance) {}

  // Moves on as the car travels `travelled`, and steers the car, whose heading is that of its
  // travel. The steering takes `window` to follow a change of the path's curvature.
  Control Chase(const ReferencePath& path, const Pose2& car, double travelled, double lead,
                double window);

 private:
  double distance_;
};

}  // namespace screeway
