#pragma once

#include <Eigen/LU>

#include "common/geometry.h"

namespace screeway {

// The running sums for the plane z = a + b x + c y by least squares.
class PlaneFit {
 public:
  static Eigen::Vector3d TermsOf(Vec2 place) { return {1, place.x, place.y}; }

  void Add(Vec2 place, double z, double weight = 1) {
    const Eigen::Vector3d terms = TermsOf(place);
    normal_ += weight * terms * terms.transpose();
    heights_ += weight * z * terms;
    squares_ += weight * z * z;
  }

  double weight() const { return normal_(0, 0); }
  // Gives a, b and c. The places must not lie on one line.
  Eigen::Vector3d Solve() const { return normal_.inverse() * heights_; }
  // The root mean square of the heights above that solution.
  double Residual(const Eigen::Vector3d& plane) const {
    return std::sqrt(std::max(squares_ - plane.dot(heights_), 0.0) / weight());
  }

 private:
  Eigen::Matrix3d normal_ = Eigen::Matrix3d::Zero();
  Eigen::Vector3d heights_ = Eigen::Vector3d::Zero();
  double squares_ = 0;
};

}  // namespace screeway
