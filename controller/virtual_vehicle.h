#pragma once

#include "controller/reference_path.h"

namespace screeway {

// The virtual vehicle approach of Ersson and Hu, section 3.1, written for a car: their rotational
// velocity is divided by the speed to give a curvature.
//
// The paper's car chases a point on the path, and so cuts every corner. Here the point chased is
// `lead` ahead along the tangent of the virtual vehicle, so a car that is on the path stays on it.
class VirtualVehicle {
 public:
  struct Control {
    double curvature = 0;
    double speed_share = 0;  // From 1 when the chase goes well to 0 when the point is abeam.
  };

  explicit VirtualVehicle(double distance) : distance_(distance) {}

  // Advances the virtual vehicle for the `travelled` metres that the car has driven, and steers the
  // car. The car's heading is that of its travel. The path's curvature is averaged over `window`
  // metres, since the steering needs that far to follow a change.
  Control Chase(const ReferencePath& path, const Pose2& car, double travelled, double lead,
                double window);

 private:
  double distance_;
};

}  // namespace screeway
