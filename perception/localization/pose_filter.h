#pragma once

#include <Eigen/Core>

#include "common/geometry.h"
#include "perception/localization/step_reader.h"

namespace screeway {

// The pose after a motion, which is given in the pose's own frame.
inline Pose2 Compose(const Pose2& pose, const Pose2& motion) {
  return {Frame(pose).ToWorld(motion.position), WrapAngle(pose.heading + motion.heading)};
}

// The motion that Compose needs to get from one pose to the other.
inline Pose2 MotionBetween(const Pose2& from, const Pose2& to) {
  return {Frame(from).ToLocal(to.position), WrapAngle(to.heading - from.heading)};
}

// The differences in x, y and the heading, on the world's axes.
inline Eigen::Vector3d Difference(const Pose2& to, const Pose2& from) {
  const Vec2 apart = to.position - from.position;
  return {apart.x, apart.y, WrapAngle(to.heading - from.heading)};
}

// The extended Kalman filter in which wheels, gyro, scans, GNSS and a saved map meet.
//
// It holds two poses in the plane, which share the odometry's errors. The world pose is what GNSS
// and a saved map measure. The local pose is the lidar's in the map of recent scans, which is all
// that scan matching can measure. Since that map is renewed as the vehicle drives, the local pose's
// error fades while the world pose keeps it: that is drift.
class PoseFilter {
 public:
  // `renewal_m` is about how far the vehicle drives on one local map.
  PoseFilter(const Pose2& start, double renewal_m);

  // Forgets where the vehicle was, and keeps what was learnt of the wheels and the gyro.
  void Relocate(const Pose2& pose, double deviation_m, double deviation_rad);

  // `heading_deviation_rad` is that of a device whose heading the odometry follows; 0 for a gyro.
  // Returns the estimated motion, in the vehicle's frame before the step.
  Pose2 Predict(const OdometryStep& step, double heading_deviation_rad);
  // The odometry has strayed by about that much, in a way that says nothing of its scale or bias.
  void AllowSlip(double deviation_m, double deviation_rad);
  // The odometry has strayed by about that much, perhaps because its scale or its crab is wrong.
  void Unlearn(double by_m);
  // Adds to the standard deviation of the world position.
  void Widen(double by_m);

  // Measurements of x, y and the heading in information form: information * (truth - estimate) =
  // evidence.
  void AddLocal(const Eigen::Matrix3d& information, const Eigen::Vector3d& evidence);
  void AddWorld(const Eigen::Matrix3d& information, const Eigen::Vector3d& evidence);
  // The errors of a fix and of a heading wander over some seconds, so many readings are little
  // better than one.
  void AddPosition(Vec2 position, double deviation_m);
  void AddHeading(double heading, double deviation_rad);

  // By how many standard deviations a measured position differs from the estimate.
  double Disagreement(Vec2 position, double deviation_m) const;

  Pose2 world() const { return {{state_[kX], state_[kY]}, state_[kHeading]}; }
  Pose2 local() const { return {{state_[kLocalX], state_[kLocalY]}, state_[kLocalHeading]}; }
  Eigen::Matrix3d local_covariance() const { return covariance_.block<3, 3>(kLocalX, kLocalX); }
  // The standard deviation of the world position, in the direction in which it is largest.
  double deviation_m() const;
  double heading_deviation_rad() const { return std::sqrt(covariance_(kHeading, kHeading)); }
  double wheel_scale() const { return state_[kScale]; }
  double gyro_bias_rad_s() const { return state_[kGyroBias]; }

 private:
  enum Index {
    kX,
    kY,
    kHeading,
    kLocalX,
    kLocalY,
    kLocalHeading,
    kScale,
    kGyroBias,
    kCrab,       // How far left of its heading the vehicle travels: a crooked heading sensor.
    kLocalCrab,  // Likewise for the lidar, whose mount is never quite straight.
    kSideSlip,   // The angle by which the tyres give way to a side load of 1 g.
    kFixErrorX,
    kFixErrorY,
    kHeadingError,
    kSize
  };
  using Vector = Eigen::Matrix<double, kSize, 1>;
  using Matrix = Eigen::Matrix<double, kSize, kSize>;

  // Makes one variable independent of the others.
  void Reset(Index index, double value, double deviation);
  // Measures the sum of two variables, or one if they are the same.
  void Measure(Index first, Index second, double surprise, double variance);
  void AddInformation(Index first, const Eigen::Matrix3d& information,
                      const Eigen::Vector3d& evidence);

  double renewal_m_;
  Vector state_ = Vector::Zero();
  Matrix covariance_ = Matrix::Zero();
  double fix_deviation_m_ = 0;
  double heading_deviation_rad_ = 0;
};

}  // namespace screeway
