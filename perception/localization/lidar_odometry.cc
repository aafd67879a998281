#include "perception/localization/lidar_odometry.h"

#include "perception/scan/scan_check.h"

namespace screeway {
namespace {

constexpr double kCoarseVoxels = 3;
constexpr std::size_t kCoarseStride = 3;
constexpr int kFirstSweeps = 3;
constexpr double kLeastMappingStep = 0.2;  // In voxels.
// Standard deviations of how the motion changes, in m/s² and rad/s². Bumps and jitter of the stamps
// make them large.
constexpr double kAcceleration = 10;
constexpr double kTurnAcceleration = 2;
// The first motion is searched for up to this speed.
constexpr double kFastestStart = 30;
constexpr double kLongestSearchMetres = 4;
constexpr std::size_t kSearchSamples = 1000;

}  // namespace

LidarOdometry::LidarOdometry(const Config& config)
    : deskewer_(config, MatchingRangeOf(config)),
      fine_(VoxelSizeOf(config), MatchingRangeOf(config), SurfelMap::Kind::kEager),
      coarse_(kCoarseVoxels * VoxelSizeOf(config), MatchingRangeOf(config),
              SurfelMap::Kind::kEager) {}

bool LidarOdometry::Add(const Scan& scan) {
  const ScanPoints* points = &Deskew(scan);
  if (!time_s_) {
    first_ = scan;
    time_s_ = ScanMiddle(scan);
    Map(*points);
    return true;
  }
  const double seconds = std::max(ScanMiddle(scan) - *time_s_, 1e-3);
  Eigen::Isometry3d guess = vehicle_ * MotionIn(seconds);
  if (const std::optional<Scan> first = std::exchange(first_, std::nullopt)) {
    matcher_.Load(*points, fine_.voxel_size_m(), kSearchSamples);
    guess = Search(seconds).vehicle;
    if (ScanStart(scan) < scan.time_s()) {
      const double first_s = *time_s_;
      Adopt(guess, first_s + seconds);
      vehicle_.setIdentity();
      time_s_ = first_s;
      fine_.Clear();
      coarse_.Clear();
      Map(Deskew(*first));
      points = &Deskew(scan);
    }
  }
  matcher_.Load(*points, fine_.voxel_size_m());
  const Match match = Register(guess, std::min(kAcceleration * seconds * seconds, 2.0),
                               std::min(kTurnAcceleration * seconds * seconds, 0.2));
  Adopt(match.vehicle, *time_s_ + seconds);
  const Eigen::Isometry3d since = mapped_at_.inverse() * vehicle_;
  const double moved =
      since.translation().norm() / fine_.voxel_size_m() + Eigen::AngleAxisd(since.linear()).angle();
  // The first sweep is mostly a part of a turn, and a sparse lidar needs several to show a surface.
  if (moved > kLeastMappingStep || ++unmoved_sweeps_ <= kFirstSweeps) Map(*points);
  return match.Holds();
}

Eigen::Isometry3d LidarOdometry::At(double time_s) const {
  return vehicle_ * MotionIn(time_s - time_s_.value_or(time_s));
}

Eigen::Isometry3d LidarOdometry::MotionIn(double seconds) const {
  const Eigen::AngleAxisd half_turn(spin_.norm() * seconds / 2, spin_.normalized());
  return Eigen::Translation3d(half_turn * velocity_ * seconds) * (half_turn * half_turn);
}

const ScanPoints& LidarOdometry::Deskew(const Scan& scan) {
  return deskewer_.Deskew(scan, [this, middle_s = ScanMiddle(scan)](double time_s) {
    return MotionIn(time_s - middle_s);
  });
}

Match LidarOdometry::Register(const Eigen::Isometry3d& vehicle, double deviation_m,
                              double deviation_rad) const {
  Guess guess{
      vehicle,
      Eigen::Array3d(deviation_m, deviation_m, deviation_rad).square().matrix().asDiagonal(),
      deviation_m, deviation_rad};
  const Match rough = matcher_.Register(coarse_, guess);
  guess.vehicle = rough.vehicle;
  const Match fine = matcher_.Register(fine_, guess);
  return fine.Holds() || !rough.Holds() ? fine : rough;
}

// Finds the first motion by trying shifts in four directions: the velocity is unknown, and the
// lidar may not face the way that is configured.
Match LidarOdometry::Search(double seconds) const {
  const double step = fine_.voxel_size_m();
  const auto from = [&](Vec2 place) {
    return Register(vehicle_ * Eigen::Translation3d(place.x, place.y, 0), step / 2, Radians(3));
  };
  Match best = from({});
  const int steps =
      static_cast<int>(std::min(kFastestStart * seconds, kLongestSearchMetres) / step);
  for (int k = 1; k <= steps; ++k) {
    for (const Vec2 way : {Vec2{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
      const Match match = from(k * step * way);
      // Along a featureless wall every start fits about as well.
      if (match.support > 1.1 * best.support + 5) best = match;
    }
  }
  return best;
}

void LidarOdometry::Adopt(const Eigen::Isometry3d& vehicle, double time_s) {
  const double seconds = time_s - *std::exchange(time_s_, time_s);
  const Eigen::Isometry3d motion = vehicle_.inverse() * vehicle;
  const Eigen::AngleAxisd turn(motion.linear());
  spin_ = turn.axis() * turn.angle() / seconds;
  velocity_ = Eigen::AngleAxisd(-turn.angle() / 2, turn.axis()) * motion.translation() / seconds;
  vehicle_ = Eigen::Translation3d(vehicle.translation()) *
             Eigen::Quaterniond(vehicle.linear()).normalized();
}

void LidarOdometry::Map(const ScanPoints& points) {
  mapped_at_ = vehicle_;
  fine_.Add(points, vehicle_, 0);
  ScanPoints fewer;
  for (std::size_t k = 0; k < points.size(); k += kCoarseStride) fewer.push_back(points[k]);
  coarse_.Add(fewer, vehicle_, 0);
}

}  // namespace screeway
