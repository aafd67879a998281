#include "console/sensors/ground_plane.h"

#include <Eigen/Eigenvalues>
#include <map>
#include <random>

#include "common/grid/cell.h"
#include "common/vehicle/angles.h"
#include "common/vehicle/pose_history.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

using Points = std::vector<Eigen::Vector3d>;
using Plane = Eigen::Hyperplane<double, 3>;

constexpr double kRangeMetres = 16;
constexpr double kCellMetres = 0.25;
constexpr double kOnPlaneMetres = 0.06;
constexpr double kNarrowestMetres = 0.3;
constexpr double kLowestMountMetres = 0.05;
constexpr double kHighestMountMetres = 10;
constexpr double kLargestTilt = Radians(20);
constexpr int kTries = 400;
constexpr std::size_t kFewestPoints = 30;
constexpr double kSmallestShare = 0.2;

// The lowest point of each cell, so that a wall counts no more than the ground that it stands on.
Points LowestPoints(const Cloud& cloud, const Eigen::Matrix3d& attitude) {
  const Lattice lattice(kCellMetres);
  std::map<std::pair<int, int>, Eigen::Vector3d> lowest;
  for (std::size_t k = 0; k < cloud.size(); ++k) {
    const Eigen::Vector3d point = attitude * Eigen::Vector3f(&cloud.xyz[3 * k]).cast<double>();
    if (point.norm() > kRangeMetres) continue;
    const Cell cell = lattice.CellAt({point.x(), point.y()});
    Eigen::Vector3d& kept = lowest.try_emplace({cell.i, cell.j}, point).first->second;
    if (point.z() < kept.z()) kept = point;
  }
  Points points;
  for (const auto& [cell, point] : lowest) points.push_back(point);
  return points;
}

Points PointsOn(const Plane& plane, Points points) {
  std::erase_if(points,
                [&](const auto& point) { return plane.absDistance(point) > kOnPlaneMetres; });
  return points;
}

Plane FacingUp(const Eigen::Vector3d& normal, const Eigen::Vector3d& point) {
  return {(normal.z() < 0 ? -normal : normal).normalized(), point};
}

// The least-squares plane. If the points lie along a line, as at the foot of a wall, returns a
// vertical plane, which MayBeGround rejects.
Plane BestPlaneThrough(const Points& points) {
  const Eigen::Map<const Eigen::Matrix3Xd> all(points[0].data(), 3, std::ssize(points));
  const Eigen::Vector3d mean = all.rowwise().mean();
  Eigen::Matrix3d spread = Eigen::Matrix3d::Zero();
  for (const Eigen::Vector3d& point : points) spread += (point - mean) * (point - mean).transpose();
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  solver.computeDirect(spread / static_cast<double>(points.size()));
  const bool wide = std::sqrt(solver.eigenvalues()[1]) > kNarrowestMetres;
  return FacingUp(wide ? Eigen::Vector3d(solver.eigenvectors().col(0)) : Eigen::Vector3d::UnitX(),
                  mean);
}

bool MayBeGround(const Plane& plane) {
  return plane.normal().z() > std::cos(kLargestTilt) && plane.offset() > kLowestMountMetres &&
         plane.offset() < kHighestMountMetres;
}

}  // namespace

std::optional<RangefinderConfig> MeasureMount(const Cloud& cloud,
                                              const RangefinderConfig& configured) {
  const Eigen::Matrix3d attitude = MountOf(configured).linear();
  const Points points = LowestPoints(cloud, attitude);
  if (points.size() < kFewestPoints) return std::nullopt;
  std::mt19937 random(0);
  const auto any = [&] { return points[random() % points.size()]; };
  Points ground;
  for (int tries = 0; tries < kTries; ++tries) {
    const Eigen::Vector3d corner = any();
    const Eigen::Vector3d side = any() - corner;
    const Plane plane = FacingUp(side.cross(any() - corner), corner);
    if (!MayBeGround(plane)) continue;
    Points on_it = PointsOn(plane, points);
    if (on_it.size() > ground.size()) ground = std::move(on_it);
  }
  if (ground.size() < kFewestPoints ||
      static_cast<double>(ground.size()) < kSmallestShare * static_cast<double>(points.size())) {
    return std::nullopt;
  }
  const Plane rough = BestPlaneThrough(ground);
  if (!MayBeGround(rough)) return std::nullopt;
  const Plane plane = BestPlaneThrough(PointsOn(rough, points));
  if (!MayBeGround(plane)) return std::nullopt;
  // The last row of an attitude is up, as the sensor sees it, and it alone gives roll and pitch.
  Eigen::Matrix3d level = attitude;
  level.row(2) = plane.normal().transpose() * attitude;
  const Angles angles = AnglesOf(level);
  RangefinderConfig measured = configured;
  measured.set_z_m(plane.offset());
  measured.set_pitch_deg(Degrees(angles.pitch));
  measured.set_roll_deg(Degrees(angles.roll));
  return measured;
}

}  // namespace screeway
