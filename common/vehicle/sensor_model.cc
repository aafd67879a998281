#include "common/vehicle/sensor_model.h"

#include "common/vehicle/lidar_models.h"
#include "common/vehicle/pose_history.h"
#include "common/vehicle/vehicle_model.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

// On average this many sweeps must meet a hazard for it to be confirmed.
constexpr double kSweepsToConfirm = 2;
// In step heights. A wheel that climbs one step has a radius of about one and a half.
constexpr double kDesignRockSteps = 1.5;
constexpr double kDesignTrenchSteps = 3.3;
constexpr double kLargestHazardMetres = 10;

// The value between the two at which `holds` stops being true.
template <class Holds>
double Bisect(double true_at, double false_at, Holds holds) {
  for (int halving = 0; halving < 24; ++halving) {
    const double middle = (true_at + false_at) / 2;
    (holds(middle) ? true_at : false_at) = middle;
  }
  return true_at;
}

template <class Holds>
double SmallestSize(Holds holds) {
  return holds(kLargestHazardMetres) ? Bisect(kLargestHazardMetres, 0, holds) : kInfinity;
}

// For each beam that meets level ground ahead of the vehicle, its angle below the horizon.
std::vector<double> DownwardAngles(const RangefinderConfig& sensor, const BeamPattern& pattern) {
  const Eigen::Matrix3d attitude = MountOf(sensor).linear();
  // In the vertical plane through the vehicle's axis, a ray at the angle `a` below the horizon has
  // the sensor's elevation asin(axis.x cos a - axis.z sin a).
  const Eigen::Vector3d axis = attitude.col(2);
  const double reach = std::hypot(axis.x(), axis.z());
  std::vector<double> angles;
  for (const double elevation : pattern.elevations_rad) {
    if (std::abs(std::sin(elevation)) >= reach) continue;
    for (const double side : {-1, 1}) {
      const double down =
          WrapAngle(side * std::acos(std::sin(elevation) / reach) - std::atan2(axis.z(), axis.x()));
      const Eigen::Vector3d ray =
          attitude.transpose() * Eigen::Vector3d(std::cos(down), 0, -std::sin(down));
      if (down > 0 && down < kPi / 2 && sensor.z_m() <= sensor.max_range_m() * std::sin(down) &&
          std::abs(std::atan2(ray.y(), ray.x())) <= Radians(sensor.horizontal_fov_deg() / 2)) {
        angles.push_back(down);
      }
    }
  }
  return angles;
}

}  // namespace

BeamPattern PatternOf(const RangefinderConfig& sensor) {
  BeamPattern pattern{
      {}, Radians(sensor.horizontal_fov_deg()) / sensor.columns(), sensor.rate_hz()};
  const LidarModel* model = ModelOfBeams(sensor);
  const double middle_deg =
      model != nullptr ? (model->elevations_deg.front() + model->elevations_deg.back()) / 2 : 0;
  for (unsigned row = 0; row < sensor.rows(); ++row) {
    const double share = row / (sensor.rows() - 1.0) - 0.5;
    pattern.elevations_rad.push_back(model != nullptr && model->repeats()
                                         ? Radians(model->elevations_deg[row])
                                         : Radians(middle_deg) +
                                               share * Radians(sensor.vertical_fov_deg()));
  }
  std::ranges::sort(pattern.elevations_rad);
  return pattern;
}

double BlindRadiusOf(const RangefinderConfig& sensor) {
  double radius = sensor.max_range_m();
  for (const double down : DownwardAngles(sensor, PatternOf(sensor)))
    radius = std::min(radius, sensor.z_m() / std::tan(down));
  return radius;
}

FieldOfView::FieldOfView(const RangefinderConfig& sensor)
    : origin_(MountOf(sensor).translation()),
      to_sensor_(MountOf(sensor).linear().transpose()),
      lowest_rad_(PatternOf(sensor).elevations_rad.front()),
      highest_rad_(PatternOf(sensor).elevations_rad.back()),
      half_width_rad_(Radians(sensor.horizontal_fov_deg() / 2)) {}

bool FieldOfView::Holds(Vec2 place, double height, double margin_rad) const {
  const Eigen::Vector3d ray = to_sensor_ * (Eigen::Vector3d(place.x, place.y, height) - origin_);
  const double elevation = std::atan2(ray.z(), ray.head<2>().norm());
  return elevation >= lowest_rad_ && elevation <= highest_rad_ &&
         (is_all_round() || std::abs(std::atan2(ray.y(), ray.x())) < half_width_rad_ - margin_rad);
}

SensorModel::SensorModel(const Config& config)
    : SensorModel(config, PatternOf(config.rangefinder())) {}

SensorModel::SensorModel(const Config& config, const BeamPattern& pattern)
    : blind_radius_(config.rangefinder().max_range_m()),
      column_spacing_(pattern.column_spacing_rad),
      rate_hz_(pattern.rate_hz),
      step_(config.perception().step_height_m()),
      dip_(config.perception().ditch_depth_m() / 2),
      max_gap_(config.perception().max_beam_gap_m()),
      to_margin_(config.vehicle().front_m() + config.obstacle_voter().margin_m() -
                 config.rangefinder().x_m()),
      max_speed_(config.vehicle().max_speed_m_s()),
      // The votes on the scan that finds the hazard come at once, so no scan's age is waited for.
      stop_(VehicleModel(config.vehicle())
                .Stop(margins::kHazardBraking, config.arbiter().period_s() + 0.5 / rate_hz_)) {
  for (const double down : DownwardAngles(config.rangefinder(), pattern)) {
    const Ring ring{config.rangefinder().z_m() / std::tan(down), std::tan(down)};
    blind_radius_ = std::min(blind_radius_, ring.distance);
    if (ring.distance <= config.perception().ground_range_m()) rings_.push_back(ring);
  }
  std::ranges::sort(rings_, {}, &Ring::slope);
}

double SensorModel::SightAhead() const {
  double seen = 0;
  for (auto ring = rings_.rbegin(); ring != rings_.rend(); ++ring) {
    if (seen > 0 && ring->distance - seen > max_gap_) break;
    seen = ring->distance;
  }
  return std::max(seen - to_margin_, 0.0);
}

template <class Window>
double SensorModel::FoundAt(double width_m, double speed, Window window) const {
  double sweeps = 0;
  for (const Ring& ring : rings_) {
    const double met_by_a_column = std::min(width_m / (ring.distance * column_spacing_), 1.0);
    sweeps += met_by_a_column * std::max(window(ring), 0.0) * rate_hz_ / std::max(speed, 1e-3);
    if (sweeps >= kSweepsToConfirm) return ring.distance;
  }
  return 0;
}

double SensorModel::RockFoundAt(double height_m, double speed) const {
  if (height_m <= step_) return 0;
  // The beam climbs the face, and then crosses a top as deep as the rock is high.
  return FoundAt(2 * height_m, speed,
                 [&](const Ring& ring) { return (height_m - step_) / ring.slope + height_m; });
}

double SensorModel::TrenchFoundAt(double width_m, double speed) const {
  return FoundAt(kInfinity, speed, [&](const Ring& ring) { return width_m - dip_ / ring.slope; });
}

double SensorModel::NeededRange(double speed) const {
  return std::max(to_margin_ + stop_.DistanceFrom(speed), 1e-3);
}

double SensorModel::SmallestRock(double speed) const {
  return SmallestSize([&](double size) { return RockFoundAt(size, speed) >= NeededRange(speed); });
}

double SensorModel::NarrowestTrench(double speed) const {
  return SmallestSize(
      [&](double size) { return TrenchFoundAt(size, speed) >= NeededRange(speed); });
}

double SensorModel::design_rock_m() const { return kDesignRockSteps * step_; }

double SensorModel::design_trench_m() const { return kDesignTrenchSteps * step_; }

double SensorModel::TopSpeed() const {
  const auto in_time = [&](double speed) {
    return std::min(RockFoundAt(design_rock_m(), speed), TrenchFoundAt(design_trench_m(), speed)) >=
           NeededRange(speed);
  };
  return in_time(max_speed_) ? max_speed_ : Bisect(0, max_speed_, in_time);
}

}  // namespace screeway
