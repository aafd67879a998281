#include "perception/localization/landmark_matcher.h"

#include <Eigen/Eigenvalues>

#include "perception/localization/pose_filter.h"
#include "perception/localization/voxel_table.h"
#include "proto/sensors.pb.h"

namespace screeway {
namespace {

constexpr double kMostRangeInCells = 130;
constexpr std::size_t kMostPlaces = 400;
// These are shares of a cell of the saved map.
constexpr double kFineBlur = 0.6;
constexpr double kBestAccuracy = 1;  // Successive sightings share most of their error.
// The search's steps, as a share of the range, so that their number does not depend on the cells.
constexpr double kCoarseBlurShare = 0.012;
// Ground up to this gradient is not taken for an upright obstacle.
constexpr float kSteepestGround = 0.4F;
// An echo that is more than the vehicle's height above ground of this gradient is of a tree's
// crown.
constexpr float kHillSlope = 0.1F;
constexpr float kBlockCells = 8;
// A match needs this many places on landmarks, and this share of all. The rest may be plants,
// people, or what the map's own run did not see.
constexpr double kLeastFit = 6;
constexpr double kLeastFitShare = 0.25;
// Rows of trees fit in many places. The best pose must lead every other by this many places and
// this share of its fit, unless they are within this many of its standard deviations.
constexpr double kLeastLead = 1.5;
constexpr double kLeastLeadShare = 0.02;
constexpr double kContradiction = 5;
constexpr std::size_t kMostCandidates = 6;
constexpr double kOtherPoseInBlurs = 4;

double MeanRange(const std::vector<Vec2>& places) {
  double sum = 0;
  for (const Vec2 place : places) sum += Dot(place, place);
  return std::max(std::sqrt(sum / static_cast<double>(places.size())), 1.0);
}

// Shifts x, y and the heading. The heading changes by `by.z() / arm_m`, so all three are in metres.
Pose2 Shifted(const Pose2& pose, const Eigen::Vector3d& by, double arm_m) {
  return {pose.position + Vec2{by.x(), by.y()}, pose.heading + by.z() / arm_m};
}

}  // namespace

LandmarkMatcher::Nearness::Nearness(const std::vector<Vec2>& landmarks, Vec2 centre,
                                    double radius_m, double blur_m)
    : corner_(centre - Vec2{radius_m, radius_m}),
      pixel_m_(blur_m / 2),
      side_(static_cast<int>(2 * radius_m / pixel_m_) + 2),
      pixels_(static_cast<std::size_t>(side_) * side_) {
  constexpr int kReach = 6;
  // Blurs are summed, since the nearest landmark alone would give each row of cells in a thick wall
  // a peak of its own. The sum saturates, so that a large obstacle does not draw echoes into
  // itself.
  constexpr double kSaturation = 1.5;
  std::vector<float> sums(pixels_.size());
  for (const Vec2 landmark : landmarks) {
    const Vec2 at = (1 / pixel_m_) * (landmark - corner_);
    const auto [i, j] = std::pair(static_cast<int>(at.x), static_cast<int>(at.y));
    for (int y = std::max(j - kReach + 1, 0); y <= std::min(j + kReach, side_ - 1); ++y) {
      for (int x = std::max(i - kReach + 1, 0); x <= std::min(i + kReach, side_ - 1); ++x) {
        const Vec2 away = 0.5 * (Vec2{1.0 * x, 1.0 * y} - at);
        sums[y * side_ + x] += static_cast<float>(std::exp(-Dot(away, away) / 2));
      }
    }
  }
  for (std::size_t k = 0; k < sums.size(); ++k) {
    if (sums[k] > 0)
      pixels_[k] = static_cast<std::uint8_t>(255 * (1 - std::exp(-kSaturation * sums[k])));
  }
}

double LandmarkMatcher::Nearness::Sum(const std::vector<Vec2>& places, const Pose2& vehicle) const {
  const Frame frame((1 / pixel_m_) * (vehicle.position - corner_),
                    (1 / pixel_m_) * Direction(vehicle.heading));
  double sum = 0;
  for (const Vec2 place : places) {
    const Vec2 at = frame.ToWorld(place);
    if (!(std::min(at.x, at.y) >= 0 && std::max(at.x, at.y) < side_ - 1)) continue;
    const auto [i, j] = std::pair(static_cast<int>(at.x), static_cast<int>(at.y));
    const auto along_row = [&, east = at.x - i](int first) {
      return pixels_[first] + east * (pixels_[first + 1] - pixels_[first]);
    };
    const double south = along_row(j * side_ + i);
    sum += south + (at.y - j) * (along_row((j + 1) * side_ + i) - south);
  }
  return sum / 255;
}

LandmarkMatcher::LandmarkMatcher(const Config& config)
    : cell_size_m_(config.perception().cell_size_m()),
      range_m_(std::min(config.perception().range_m(), kMostRangeInCells * cell_size_m_)),
      step_height_m_(config.perception().step_height_m()),
      vehicle_height_m_(config.vehicle().height_m()) {}

void LandmarkMatcher::Load(const Landmarks& landmarks, Vec2 centre) {
  landmarks_.clear();
  for (int k = 0; k + 1 < landmarks.places_m_size(); k += 2) {
    const Vec2 place{landmarks.places_m(k), landmarks.places_m(k + 1)};
    if (Distance(place, centre) < 2 * range_m_) landmarks_.push_back(place);
  }
  if (landmarks_.empty()) return;
  const double blur_m = kFineBlur * std::max(landmarks.cell_size_m(), cell_size_m_);
  fine_ = Nearness(landmarks_, centre, 1.5 * range_m_, blur_m);
  coarse_ =
      Nearness(landmarks_, centre, 1.5 * range_m_, std::max(blur_m, kCoarseBlurShare * range_m_));
}

bool LandmarkMatcher::HasAnyNear(Vec2 place) const {
  return std::ranges::any_of(landmarks_,
                             [&](Vec2 landmark) { return Distance(landmark, place) < range_m_; });
}

std::optional<LandmarkMatcher::Sighting> LandmarkMatcher::Find(const ScanPoints& points,
                                                               const Window& window) const {
  if (landmarks_.empty()) return std::nullopt;
  const std::vector<Vec2> places = Standing(points);
  if (static_cast<double>(places.size()) < kLeastFit) return std::nullopt;
  std::vector<Sighting> sightings;
  for (const Pose2& rough : Search(places, window)) sightings.push_back(Refine(places, rough));
  Sighting best = std::ranges::max(sightings, {}, &Sighting::fit);
  if (best.fit < std::max(kLeastFit, kLeastFitShare * static_cast<double>(places.size())))
    return std::nullopt;

  const Eigen::Vector3d in_blurs = Eigen::Vector3d(1, 1, MeanRange(places)) / coarse_.blur_m();
  bool alone = sightings.size() > 1;
  for (const Sighting& rival : sightings) {
    const Eigen::Vector3d apart = Difference(rival.vehicle, best.vehicle);
    if (apart.cwiseProduct(in_blurs).norm() < kOtherPoseInBlurs / 2 ||
        rival.fit < best.fit - kLeastLead - kLeastLeadShare * best.fit) {
      continue;
    }
    // A rival farther along the same wall contradicts nothing.
    if (apart.dot(best.information * apart) > kContradiction * kContradiction) return std::nullopt;
    alone = false;
  }
  if (alone) best.information += in_blurs.cwiseAbs2().asDiagonal();
  return best;
}

// One place for each cell that holds an echo at a height that the vehicle would hit.
std::vector<Vec2> LandmarkMatcher::Standing(const ScanPoints& points) const {
  struct Column {
    float lowest = INFINITY;
    Eigen::Vector2f sum = Eigen::Vector2f::Zero();
    float count = 0;
  };
  const auto cell = static_cast<float>(cell_size_m_);
  const auto column_of = [&](const Eigen::Vector3f& point) {
    return VoxelOf({point.x() / cell, point.y() / cell, 0});
  };
  const auto in_range = [&](const Eigen::Vector3f& point) { return point.norm() < range_m_; };
  VoxelTable<Column> columns;
  for (const Eigen::Vector3f& point : points) {
    if (!in_range(point)) continue;
    float& lowest = columns[column_of(point)].lowest;
    lowest = std::min(lowest, point.z());
  }
  // A cell under a crown may hold no echo of the ground, so the ground is sought in the blocks of
  // cells around it.
  const auto block_of = [&](const Eigen::Vector3f& point) {
    return column_of(point / kBlockCells);
  };
  VoxelTable<Column> blocks;
  for (const auto& [index, column] : columns.entries()) {
    const Eigen::Array3i block = block_of(cell * (index.cast<float>() + 0.5F));
    for (int k = 0; k < 9; ++k) {
      float& lowest = blocks[block + Eigen::Array3i(k % 3 - 1, k / 3 - 1, 0)].lowest;
      lowest = std::min(lowest, column.lowest);
    }
  }
  const auto is_overhead = [&](const Eigen::Vector3f& point) {
    return point.z() - vehicle_height_m_ >
           std::min(blocks[block_of(point)].lowest + kHillSlope * kBlockCells * cell,
                    kHillSlope * point.head<2>().norm());
  };
  VoxelTable<float> ground;
  for (const auto& [index, column] : columns.entries()) {
    float height = column.lowest;
    for (int k = 0; k < 9; ++k) {
      if (const Column* next = columns.Find(index + Eigen::Array3i(k % 3 - 1, k / 3 - 1, 0)))
        height = std::min(height, next->lowest + kSteepestGround * cell);
    }
    ground[index] = height;
  }
  for (const Eigen::Vector3f& point : points) {
    if (!in_range(point)) continue;
    const double height = point.z() - ground[column_of(point)];
    if (height < step_height_m_ || height > vehicle_height_m_ || is_overhead(point)) continue;
    Column& column = columns[column_of(point)];
    column.sum += point.head<2>();
    ++column.count;
  }
  std::vector<Vec2> all;
  for (const auto& [index, column] : columns.entries()) {
    if (column.count > 0)
      all.push_back({column.sum.x() / column.count, column.sum.y() / column.count});
  }
  std::vector<Vec2> places(std::min(all.size(), kMostPlaces));
  for (std::size_t k = 0; k < places.size(); ++k) places[k] = all[k * all.size() / places.size()];
  return places;
}

std::vector<Pose2> LandmarkMatcher::Search(const std::vector<Vec2>& places,
                                           const Window& window) const {
  const double step = coarse_.blur_m();
  const double range = MeanRange(places);
  const Vec2 lever = window.guess.position - window.pivot;
  const double step_rad = step / std::max(range, Norm(lever) / 2);
  const int shifts = static_cast<int>(window.reach_m / step);
  const int turns = static_cast<int>(window.reach_rad / step_rad);
  std::vector<std::pair<double, Pose2>> fits;
  for (int turn = -turns; turn <= turns; ++turn) {
    const Vec2 turned = Frame({window.pivot, turn * step_rad}).ToWorld(lever);
    for (int i = -shifts; i <= shifts; ++i) {
      for (int j = -shifts; j <= shifts; ++j) {
        const Pose2 pose{turned + Vec2{i * step, j * step}, window.guess.heading + turn * step_rad};
        fits.emplace_back(coarse_.Sum(places, pose), pose);
      }
    }
  }
  std::vector<Pose2> best;
  while (!fits.empty() && best.size() < kMostCandidates) {
    best.push_back(std::ranges::max(fits, {}, [](const auto& fit) { return fit.first; }).second);
    std::erase_if(fits, [&](const auto& fit) {
      const Eigen::Vector3d apart = Difference(fit.second, best.back());
      return std::hypot(apart.x(), apart.y(), range * apart.z()) < kOtherPoseInBlurs * step;
    });
  }
  return best;
}

LandmarkMatcher::Sighting LandmarkMatcher::Refine(const std::vector<Vec2>& places,
                                                  Pose2 vehicle) const {
  const double arm = MeanRange(places);
  const auto unit = [](int axis) -> Eigen::Vector3d { return Eigen::Vector3d::Unit(axis); };
  double fit = 0;
  for (const Nearness* nearness : {&coarse_, &fine_}) {
    fit = nearness->Sum(places, vehicle);
    // Hill climbing takes only a few steps of each size, so the pose cannot slide far along a wall.
    for (int round = 0; round < 12; ++round) {
      const double step = std::ldexp(nearness->blur_m(), -1 - round / 3);
      for (int move = 0; move < 6; ++move) {
        const Pose2 tried = Shifted(vehicle, (move < 3 ? step : -step) * unit(move % 3), arm);
        const double tried_fit = nearness->Sum(places, tried);
        if (tried_fit > fit) std::tie(vehicle, fit) = std::pair(tried, tried_fit);
      }
    }
  }
  // The share of the fit that is lost by a shift of one cell says how well that direction is fixed.
  const double cell = fine_.blur_m() / kFineBlur;
  const auto loss = [&](const Eigen::Vector3d& way) {
    return 1 - (fine_.Sum(places, Shifted(vehicle, cell * way, arm)) +
                fine_.Sum(places, Shifted(vehicle, -cell * way, arm))) /
                   (2 * std::max(fit, kLeastFit));
  };
  Eigen::Matrix3d sharpness;
  for (int row = 0; row < 3; ++row) {
    sharpness(row, row) = loss(unit(row));
    for (int column = 0; column < row; ++column) {
      sharpness(row, column) = sharpness(column, row) =
          (loss((unit(row) + unit(column)).normalized()) -
           loss((unit(row) - unit(column)).normalized())) /
          2;
    }
  }
  // A shift along a wall loses a little fit too, since the wall is made of cells; a lone post loses
  // half.
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> directions(sharpness);
  const Eigen::Vector3d trust = ((directions.eigenvalues().array() - 0.03) / 0.15).max(0).min(1);
  const Eigen::Matrix3d axes = Eigen::Vector3d(1, 1, arm).asDiagonal() * directions.eigenvectors();
  return {vehicle, axes * trust.asDiagonal() * axes.transpose() / std::pow(kBestAccuracy * cell, 2),
          fit};
}

}  // namespace screeway
