#include "perception/localization/scan_matcher.h"

#include <Eigen/Eigenvalues>

namespace screeway {
namespace {

// The unknowns are x, y and the heading, and then z and the tilts about x and y.
using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6>;

constexpr double kRangeInVoxels = 70;
constexpr int kMostIterations = 12;
// The error of a sample that does not average out: the range's noise, and that of its direction.
constexpr float kEchoNoiseM = 0.03F;
constexpr float kBearingNoiseRad = 1e-3F;
// A thick surfel is curved or rough, so its middle depends on where it is seen from.
constexpr float kThicknessWeight = 6;
// The first iteration accepts a residual of this many voxels, however sure the guess is, since
// wheels may spin.
constexpr double kLeastFirstSlack = 0.15;
// Noise tilts the normals of level ground, which would seem to fix the position. A direction counts
// only by how far its information exceeds this many times what that noise alone gives.
constexpr double kSignificance = 4;
// One small object seems to turn a little as it is passed, and alike in every sweep. So a scan must
// fix the heading better than this to correct a gyro.
constexpr double kUsefulTurnRad = Radians(0.08);
constexpr float kUprightNormal = 0.7F;  // The largest z of an upright surface's normal.
constexpr double kHoldingDeviationM = 0.03;
constexpr double kHoldingSupport = 30;

struct Equations {
  Matrix6 information = Matrix6::Zero();
  Vector6 gradient = Vector6::Zero();
  // The information that noise alone would give; see kSignificance. Its first value is that of
  // raindrops that happen to lie in a plane.
  Eigen::Matrix3d noise = Eigen::Vector3d(100, 100, 1e4).asDiagonal();
  double support = 0;
};

// The surfel of the point's voxel. If that voxel has none, the nearest surfel of a neighbour within
// `slack` is taken.
const Surfel* FindSurfel(const SurfelMap& map, const Eigen::Array3i& base,
                         const Eigen::Vector3f& point, float slack, Eigen::Vector3f& offset) {
  const Eigen::Array3i own = VoxelOf(point);
  const Eigen::Vector3f inside = point - own.cast<float>().matrix();
  const Surfel* best = map.At(base + own);
  if (best != nullptr) {
    offset = inside - best->middle;
    return best;
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (std::min(inside[axis], 1 - inside[axis]) > slack) continue;
    Eigen::Array3i step = Eigen::Array3i::Zero();
    step[axis] = inside[axis] < 0.5F ? -1 : 1;
    const Surfel* next = map.At(base + own + step);
    if (next == nullptr) continue;
    const Eigen::Vector3f from_next = inside - step.cast<float>().matrix() - next->middle;
    if (best != nullptr && from_next.squaredNorm() >= offset.squaredNorm()) continue;
    best = next;
    offset = from_next;
  }
  return best;
}

// The far face of a thin wall is not the near one, though they share a voxel.
bool IsBackOfWall(const Surfel& surfel, const Eigen::Vector3f& arm) {
  const Eigen::Vector3f& facing = surfel.normals[0].direction;
  return surfel.normal_count == 1 && std::abs(facing.z()) < kUprightNormal && facing.dot(arm) > 0;
}

// `slack_m` and `slack_rad` are how far the pose may still be out.
Equations Linearise(const SurfelMap& map, const ScanPoints& samples,
                    const Eigen::Isometry3d& vehicle, float slack_m, float slack_rad) {
  const SurfelMap::Placement place = map.Place(vehicle);
  const auto size = static_cast<float>(map.voxel_size_m());
  Equations sums;
  for (const Eigen::Vector3f& sample : samples) {
    const Eigen::Vector3f placed = place(sample);
    const Eigen::Vector3f arm = size * (placed - place.shift);
    const float range = arm.norm();
    const float slack = slack_m + slack_rad * range;
    Eigen::Vector3f offset = Eigen::Vector3f::Zero();
    const Surfel* surfel = FindSurfel(map, place.base, placed, slack / size, offset);
    if (surfel == nullptr || IsBackOfWall(*surfel, arm)) continue;
    const float noise = kEchoNoiseM + kBearingNoiseRad * range;
    for (const Surfel::Normal& normal : std::span(surfel->normals).first(surfel->normal_count)) {
      const Eigen::Vector3f& way = normal.direction;
      const float residual = size * way.dot(offset);
      const float variance = kThicknessWeight * size * size * normal.variance + noise * noise;
      // Geman and McClure's kernel, which gives what has moved no weight.
      const float root = 1 / (1 + residual * residual / (4 * variance + slack * slack));
      const double weight = root * root / variance;
      const Eigen::Vector3f moment = arm.cross(way);
      const Vector6 slope{way.x(), way.y(), moment.z(), way.z(), moment.x(), moment.y()};
      sums.information.noalias() += weight * slope * slope.transpose();
      sums.gradient += weight * residual * slope;
      const double tilt = weight * normal.tilt_variance;
      sums.noise(0, 0) += tilt;
      sums.noise(1, 1) += tilt;
      sums.noise(2, 0) -= tilt * arm.y();
      sums.noise(2, 1) += tilt * arm.x();
      sums.noise(2, 2) += tilt * arm.head<2>().squaredNorm();
      if (std::abs(way.z()) < kUprightNormal) sums.support += root * root;
    }
  }
  return sums;
}

// Scales down the directions in which the information is no more than noise would give. Only the
// lower triangle of `noise` is read.
void KeepSignificant(const Eigen::Matrix3d& noise, Eigen::Matrix3d& information,
                     Eigen::Vector3d& evidence) {
  const Eigen::Matrix3d root = noise.llt().matrixL();
  const Eigen::Matrix3d whiten = root.inverse();
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> directions(whiten * information *
                                                            whiten.transpose());
  const Eigen::Vector3d kept =
      1 - kSignificance / directions.eigenvalues().array().max(kSignificance);
  const Eigen::Matrix3d& axes = directions.eigenvectors();
  const Eigen::Matrix3d keep = root * axes * kept.asDiagonal() * axes.transpose() * whiten;
  information = keep * information;
  evidence = keep * evidence;
}

Eigen::Isometry3d Moved(const Eigen::Isometry3d& vehicle, const Vector6& by) {
  const Eigen::Vector3d turn(by[4], by[5], by[2]);
  Eigen::Isometry3d moved = vehicle;
  moved.translation() += Eigen::Vector3d(by[0], by[1], by[3]);
  moved.linear() = Eigen::AngleAxisd(turn.norm(), turn.normalized()) * vehicle.linear();
  return moved;
}

}  // namespace

double VoxelSizeOf(const Config& config) {
  const LocalizerConfig& localizer = config.localizer();
  return localizer.has_voxel_size_m() ? localizer.voxel_size_m()
                                      : std::clamp(0.6 * config.vehicle().width_m(), 0.5, 1.0);
}

double MatchingRangeOf(const Config& config) { return kRangeInVoxels * VoxelSizeOf(config); }

bool Match::Holds() const {
  const Eigen::Matrix3d covariance = (information + 1e-3 * Eigen::Matrix3d::Identity()).inverse();
  return support >= kHoldingSupport &&
         covariance.topLeftCorner<2, 2>().trace() < kHoldingDeviationM * kHoldingDeviationM;
}

void ScanMatcher::Load(const ScanPoints& points, double voxel_size_m, std::size_t most_samples) {
  const auto scale = static_cast<float>(2 / voxel_size_m);
  sums_.Clear();
  for (const Eigen::Vector3f& point : points) {
    // The shift keeps the ground under the wheels from lying between two cells.
    Sum& sum = sums_[VoxelOf(scale * point + Eigen::Vector3f(0, 0, 0.5F))];
    sum.position += point;
    ++sum.count;
  }
  const auto entries = sums_.entries();
  const std::size_t count = std::min(entries.size(), most_samples);
  samples_.resize(count);
  for (std::size_t k = 0; k < count; ++k) {
    const Sum& sum = entries[k * entries.size() / count].value;
    samples_[k] = sum.position / sum.count;
  }
}

Match ScanMatcher::Register(const SurfelMap& map, const Guess& guess) const {
  const Eigen::Matrix3d planar_prior =
      (guess.covariance + 1e-10 * Eigen::Matrix3d::Identity()).inverse();
  const Eigen::Matrix3d upright_prior =
      Eigen::Array3d(guess.height_deviation_m, guess.tilt_deviation_rad, guess.tilt_deviation_rad)
          .square()
          .inverse()
          .matrix()
          .asDiagonal();
  double slack_m = std::clamp(2 * std::sqrt(guess.covariance.topLeftCorner<2, 2>().trace()),
                              kLeastFirstSlack * map.voxel_size_m(), map.voxel_size_m());
  double slack_rad = std::max(2 * std::sqrt(guess.covariance(2, 2)), guess.tilt_deviation_rad);
  Match match{guess.vehicle};
  Vector6 moved = Vector6::Zero();
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    const Equations sums = Linearise(map, samples_, match.vehicle, static_cast<float>(slack_m),
                                     static_cast<float>(slack_rad));
    // The height and the tilts are eliminated first, so that a slope says nothing of x and y.
    const Vector6 evidence = sums.information * moved - sums.gradient;
    const Eigen::Matrix3d upright =
        (sums.information.bottomRightCorner<3, 3>() + upright_prior).inverse();
    const Eigen::Matrix3d coupling = sums.information.topRightCorner<3, 3>();
    match.information =
        sums.information.topLeftCorner<3, 3>() - coupling * upright * coupling.transpose();
    match.evidence = evidence.head<3>() - coupling * upright * evidence.tail<3>();
    match.support = sums.support;
    Eigen::Matrix3d noise = sums.noise;
    if (guess.from_odometry) noise(2, 2) += 1 / (kSignificance * kUsefulTurnRad * kUsefulTurnRad);
    KeepSignificant(noise, match.information, match.evidence);

    const Vector6 before = moved;
    moved.head<3>() = (match.information + planar_prior).inverse() * match.evidence;
    moved.tail<3>() = upright * (evidence.tail<3>() - coupling.transpose() * moved.head<3>());
    match.vehicle = Moved(guess.vehicle, moved);
    const Vector6 step = moved - before;
    const double step_m = std::hypot(step[0], step[1], step[3]);
    const double step_rad = std::hypot(step[2], step[4], step[5]);
    const bool settled = step_m < kEchoNoiseM / 10 && step_rad < kBearingNoiseRad / 10;
    if (settled && slack_m < kEchoNoiseM) break;
    slack_m = std::clamp(3 * step_m, slack_m / 6, slack_m);
    slack_rad = std::clamp(3 * step_rad, slack_rad / 6, slack_rad);
  }
  return match;
}

}  // namespace screeway
