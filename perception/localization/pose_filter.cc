#include "perception/localization/pose_filter.h"

#include <Eigen/LU>
#include <utility>

namespace screeway {
namespace {

// The first standard deviations of the calibration that the filter learns.
constexpr double kScaleDeviation = 0.02;
constexpr double kGyroBiasDeviation = Radians(0.1);
constexpr double kCrabDeviation = Radians(0.4);
constexpr double kUnlearntCrabDeviation = Radians(2);
constexpr double kMountDeviation = Radians(0.4);
constexpr double kSideSlipDeviation = 0.15;
// Random walks: standard deviations after one metre, one second or one radian of turn.
constexpr double kRunNoisePerMetre = 0.015;
constexpr double kSideNoisePerMetre = 0.01;
constexpr double kSlipNoisePerMetre = 3;  // Times the angle of the side slip.
constexpr double kPlaceNoisePerSecond = 0.02;
constexpr double kPlaceNoiseAtRest = 0.002;
constexpr double kTurnNoisePerSecond = Radians(0.03);
constexpr double kTurnNoisePerRadian = Radians(0.3);
constexpr double kScaleNoisePerMetre = 4e-4;
constexpr double kCrabNoisePerMetre = Radians(0.002);
constexpr double kGyroBiasNoisePerSecond = Radians(0.001);
constexpr double kMapDriftPerMetre = 0.004;
constexpr double kMapTurnPerMetre = Radians(0.005);

constexpr double kWanderSeconds = 10;
// This share of a device's error is white noise, which is new in each report.
constexpr double kWhiteShare = 0.3;
// A fix that is this many standard deviations from the one before it has a new error.
constexpr double kStepDeviations = 4;
constexpr double kMostScaleError = 0.3;

double Square(double value) { return value * value; }

}  // namespace

PoseFilter::PoseFilter(const Pose2& start, double renewal_m) : renewal_m_(renewal_m) {
  Relocate(start, 0, 0);
  Reset(kScale, 1, kScaleDeviation);
  Reset(kGyroBias, 0, kGyroBiasDeviation);
  Reset(kLocalCrab, 0, kMountDeviation);
  Reset(kSideSlip, 0, kSideSlipDeviation);
}

void PoseFilter::Relocate(const Pose2& pose, double deviation_m, double deviation_rad) {
  Reset(kX, pose.position.x, deviation_m);
  Reset(kY, pose.position.y, deviation_m);
  Reset(kHeading, pose.heading, deviation_rad);
  for (const Index index : {kFixErrorX, kFixErrorY}) Reset(index, 0, fix_deviation_m_);
  Reset(kHeadingError, 0, heading_deviation_rad_);
}

Pose2 PoseFilter::Predict(const OdometryStep& step, double heading_deviation_rad) {
  const bool has_gyro = heading_deviation_rad == 0 && !step.gap;
  double turn = step.turn_rad - (has_gyro ? state_[kGyroBias] * step.seconds : 0);
  const double turn_variance =
      (Square(kTurnNoisePerSecond) + 2 * Square(heading_deviation_rad) / kWanderSeconds) *
          step.seconds +
      Square(kTurnNoisePerRadian) * std::abs(turn);
  // What a gyro reads while the vehicle stands is its bias.
  const bool calibrates =
      has_gyro && step.at_rest && std::abs(turn) < 3 * kGyroBiasDeviation * step.seconds;
  if (calibrates) {
    Measure(kGyroBias, kGyroBias, std::exchange(turn, 0) / step.seconds,
            Square(kTurnNoisePerSecond) / step.seconds);
  }
  const double metres = std::abs(step.run_m);
  const double run = state_[kScale] * step.run_m;
  const double side_load = MoveToward(0, std::copysign(1.0, run) * step.side_load, 1);
  const double travel_angle = turn / 2 + state_[kSideSlip] * side_load;
  const double restless =
      Square(step.at_rest ? kPlaceNoiseAtRest : kPlaceNoisePerSecond) * step.seconds;
  const Eigen::Vector3d variances(
      Square(kRunNoisePerMetre) * metres + Square(step.run_deviation_m) + restless,
      (Square(kSideNoisePerMetre) + Square(kSlipNoisePerMetre * state_[kSideSlip] * side_load)) *
              metres +
          Square(step.side_deviation_m) + restless,
      calibrates ? 0 : turn_variance);

  Matrix slope = Matrix::Identity();
  Eigen::Matrix<double, kSize, 3> effect = Eigen::Matrix<double, kSize, 3>::Zero();
  for (const auto& [x, crab] : {std::pair(kX, kCrab), {kLocalX, kLocalCrab}}) {
    const int heading = x + 2;
    const Vec2 way = Direction(state_[heading] + travel_angle + state_[crab]);
    const Eigen::Vector2d ahead(way.x, way.y);
    const Eigen::Vector2d left(-way.y, way.x);
    state_.segment<2>(x) += run * ahead;
    state_[heading] = WrapAngle(state_[heading] + turn);
    slope.block<2, 1>(x, heading) = slope.block<2, 1>(x, crab) = run * left;
    slope.block<2, 1>(x, kSideSlip) = side_load * run * left;
    slope.block<2, 1>(x, kScale) = step.run_m * ahead;
    if (has_gyro && !calibrates) slope(heading, kGyroBias) = -step.seconds;
    effect.block<2, 2>(x, 0) << ahead, left;
    effect(heading, 2) = 1;
  }
  slope.block<3, 3>(kLocalX, kLocalX) *= std::exp(-metres / renewal_m_);
  const double kept = std::exp(-step.seconds / kWanderSeconds);
  state_.tail<3>() *= kept;
  slope.bottomRightCorner<3, 3>() *= kept;

  Vector walk = Vector::Zero();
  walk[kLocalX] = walk[kLocalY] = Square(kMapDriftPerMetre) * metres;
  walk[kLocalHeading] = Square(kMapTurnPerMetre) * metres;
  walk[kScale] = Square(kScaleNoisePerMetre) * metres;
  walk[kGyroBias] = Square(kGyroBiasNoisePerSecond) * step.seconds;
  walk[kLocalCrab] = Square(kCrabNoisePerMetre) * metres;
  walk[kFixErrorX] = walk[kFixErrorY] = (1 - kept * kept) * Square(fix_deviation_m_);
  walk[kHeadingError] = (1 - kept * kept) * Square(heading_deviation_rad_);
  const Matrix half = slope.lazyProduct(covariance_);
  covariance_ = half.lazyProduct(slope.transpose());
  covariance_ += (effect * variances.asDiagonal()).lazyProduct(effect.transpose());
  covariance_.diagonal() += walk;
  return {run * Direction(travel_angle + state_[kCrab]), turn};
}

void PoseFilter::AllowSlip(double deviation_m, double deviation_rad) {
  const Vec2 way = Direction(state_[kLocalHeading] - state_[kHeading]);
  Eigen::Matrix<double, 6, 3> effect = Eigen::Matrix<double, 6, 3>::Zero();
  effect.topLeftCorner<2, 2>().diagonal().setConstant(deviation_m);
  effect.block<2, 2>(kLocalX, 0) << way.x, -way.y, way.y, way.x;
  effect.block<2, 2>(kLocalX, 0) *= deviation_m;
  effect(kHeading, 2) = effect(kLocalHeading, 2) = deviation_rad;
  covariance_.topLeftCorner<6, 6>() += effect * effect.transpose();
}

void PoseFilter::Unlearn(double by_m) {
  AllowSlip(by_m, 0);
  covariance_(kScale, kScale) += Square(kScaleDeviation);
  covariance_(kCrab, kCrab) += Square(kUnlearntCrabDeviation);
}

void PoseFilter::Widen(double by_m) {
  for (const Index index : {kX, kY})
    covariance_(index, index) = Square(std::sqrt(covariance_(index, index)) + by_m);
}

void PoseFilter::AddLocal(const Eigen::Matrix3d& information, const Eigen::Vector3d& evidence) {
  AddInformation(kLocalX, information, evidence);
}

void PoseFilter::AddWorld(const Eigen::Matrix3d& information, const Eigen::Vector3d& evidence) {
  AddInformation(kX, information, evidence);
}

void PoseFilter::AddPosition(Vec2 position, double deviation_m) {
  // Without GNSS, a crooked heading cannot be told from a crooked lidar.
  if (fix_deviation_m_ == 0) Reset(kCrab, 0, std::max(kCrabDeviation, 2 * heading_deviation_rad_));
  const double white = Square(kWhiteShare * deviation_m);
  const auto surprise = [&](Index axis, Index error) {
    return (axis == kX ? position.x : position.y) - state_[axis] - state_[error];
  };
  const auto stepped = [&](Index axis, Index error) {
    const double variance =
        covariance_(axis, axis) + 2 * covariance_(axis, error) + covariance_(error, error) + white;
    return Square(surprise(axis, error)) > Square(kStepDeviations) * variance;
  };
  // A fix of another quality, or one that has stepped, has a new error.
  if (std::exchange(fix_deviation_m_, deviation_m) != deviation_m || stepped(kX, kFixErrorX) ||
      stepped(kY, kFixErrorY)) {
    for (const Index index : {kFixErrorX, kFixErrorY}) Reset(index, 0, deviation_m);
  }
  Measure(kX, kFixErrorX, surprise(kX, kFixErrorX), white);
  Measure(kY, kFixErrorY, surprise(kY, kFixErrorY), white);
}

void PoseFilter::AddHeading(double heading, double deviation_rad) {
  if (std::exchange(heading_deviation_rad_, deviation_rad) != deviation_rad)
    Reset(kHeadingError, 0, deviation_rad);
  Measure(kHeading, kHeadingError, WrapAngle(heading - state_[kHeading] - state_[kHeadingError]),
          Square(deviation_rad));
}

double PoseFilter::Disagreement(Vec2 position, double deviation_m) const {
  const Eigen::Vector2d apart = Eigen::Vector2d(position.x, position.y) - state_.head<2>();
  const Eigen::Matrix2d spread =
      covariance_.topLeftCorner<2, 2>() + Square(deviation_m) * Eigen::Matrix2d::Identity();
  return std::sqrt(apart.dot(spread.inverse() * apart));
}

double PoseFilter::deviation_m() const {
  const double mean = (covariance_(kX, kX) + covariance_(kY, kY)) / 2;
  return std::sqrt(mean + std::hypot(covariance_(kX, kX) - mean, covariance_(kX, kY)));
}

void PoseFilter::Reset(Index index, double value, double deviation) {
  state_[index] = value;
  covariance_.row(index).setZero();
  covariance_.col(index).setZero();
  covariance_(index, index) = Square(deviation);
}

void PoseFilter::Measure(Index first, Index second, double surprise, double variance) {
  Vector observed = Vector::Zero();
  observed[first] = observed[second] = 1;
  const Vector shared = covariance_ * observed;
  const double total = observed.dot(shared) + variance;
  state_ += shared * (surprise / total);
  covariance_ -= shared * shared.transpose() / total;
  state_[kScale] = MoveToward(1, state_[kScale], kMostScaleError);
}

void PoseFilter::AddInformation(Index first, const Eigen::Matrix3d& information,
                                const Eigen::Vector3d& evidence) {
  const Eigen::Matrix<double, kSize, 3> shared = covariance_.middleCols<3>(first);
  const Eigen::Matrix<double, kSize, 3> gain =
      shared * (Eigen::Matrix3d::Identity() + information * shared.middleRows<3>(first)).inverse();
  state_ += gain * evidence;
  const Matrix lost = (gain * information).lazyProduct(shared.transpose());
  covariance_ -= (lost + lost.transpose()) / 2;
  state_[kScale] = MoveToward(1, state_[kScale], kMostScaleError);
}

}  // namespace screeway
