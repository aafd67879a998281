#pragma once

#include <Eigen/Core>
#include <cmath>

namespace screeway {

// Euler angles as in Pose: rotations about z, then y, then x.
struct Angles {
  double heading;
  double pitch;
  double roll;
};

inline Angles AnglesOf(const Eigen::Matrix3d& attitude) {
  return {std::atan2(attitude(1, 0), attitude(0, 0)),
          std::atan2(-attitude(2, 0), std::hypot(attitude(2, 1), attitude(2, 2))),
          std::atan2(attitude(2, 1), attitude(2, 2))};
}

}  // namespace screeway
