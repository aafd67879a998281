#include "common/vehicle/sensor_model.h"

#include <Eigen/Geometry>

#include "proto/config.pb.h"

namespace screeway {
namespace {

// A wheel climbs about 0.29 of its diameter, and drops into a trench as wide as that diameter.
constexpr double kWheelDiameterInSteps = 3.5;

std::vector<double> EvenElevations(const RangefinderConfig& sensor) {
  std::vector<double> elevations;
  for (std::uint32_t row = 0; row < sensor.rows(); ++row) {
    elevations.push_back(Radians(sensor.vertical_fov_deg()) * (row / (sensor.rows() - 1.0) - 0.5));
  }
  return elevations;
}

}  // namespace

SensorModel::SensorModel(const Config& config)
    : SensorModel(config, EvenElevations(config.rangefinder())) {}

SensorModel::SensorModel(const Config& config, std::vector<double> elevations_rad)
    : elevations_(std::move(elevations_rad)),
      roll_(Radians(config.rangefinder().roll_deg())),
      pitch_(Radians(config.rangefinder().pitch_deg())),
      yaw_(Radians(config.rangefinder().yaw_deg())),
      half_fov_(Radians(config.rangefinder().horizontal_fov_deg()) / 2),
      height_(config.rangefinder().z_m()),
      bumper_(config.vehicle().front_m() - config.rangefinder().x_m() +
              config.obstacle_voter().margin_m()),
      reach_(
          std::min(config.perception().ground_range_m(),
                   std::sqrt(std::max(
                       std::pow(config.rangefinder().max_range_m(), 2) - height_ * height_, 0.0)))),
      ditch_depth_(config.perception().ditch_depth_m()),
      harmful_trench_(kWheelDiameterInSteps * config.perception().step_height_m()) {}

std::vector<double> SensorModel::Rings(double bearing) const {
  using Eigen::AngleAxisd;
  using Eigen::Vector3d;
  const Eigen::Quaterniond to_sensor =
      (AngleAxisd(yaw_, Vector3d::UnitZ()) * AngleAxisd(pitch_, Vector3d::UnitY()) *
       AngleAxisd(roll_, Vector3d::UnitX()))
          .inverse();
  const Vector3d outward = to_sensor * Vector3d(std::cos(bearing), std::sin(bearing), 0);
  const Vector3d down = to_sensor * -Vector3d::UnitZ();
  // The ray that dips by an angle is cos(dip) outward + sin(dip) down, and its z is sin(elevation).
  const double amplitude = std::hypot(outward.z(), down.z());
  const double phase = std::atan2(down.z(), outward.z());
  std::vector<double> rings;
  for (const double elevation : elevations_) {
    if (std::abs(std::sin(elevation)) >= amplitude) continue;
    for (const double side : {-1, 1}) {
      const double dip = WrapAngle(phase + side * std::acos(std::sin(elevation) / amplitude));
      const Vector3d ray = std::cos(dip) * outward + std::sin(dip) * down;
      if (dip <= 0 || dip >= kPi / 2 || std::abs(std::atan2(ray.y(), ray.x())) > half_fov_)
        continue;
      if (const double ring = height_ / std::tan(dip); ring <= reach_) rings.push_back(ring);
    }
  }
  std::ranges::sort(rings);
  return rings;
}

double SensorModel::BlindRange(double bearing) const {
  const std::vector<double> rings = Rings(bearing);
  return rings.empty() ? kInfinity : rings.front();
}

double SensorModel::SmallestRock(double range) const {
  const std::vector<double> rings = Rings(0);
  const auto beyond = std::ranges::upper_bound(rings, range);
  if (beyond == rings.end()) return height_;
  // The beam that lands beyond the range is at its highest over the ring before.
  return height_ * (1 - (beyond == rings.begin() ? range : beyond[-1]) / *beyond);
}

double SensorModel::NarrowestTrench(double range) const {
  return ditch_depth_ * std::max(range, BlindRange(0)) / height_;
}

double SensorModel::Sight() const {
  const std::vector<double> rings = Rings(0);
  if (rings.empty()) return 0;
  // The lowest beam resolves what it can; the manual and `doctor` give that width.
  const double resolved = std::max(harmful_trench_ * height_ / ditch_depth_, rings.front());
  return std::max(std::min(resolved, rings.back()) - bumper_, 0.0);
}

}  // namespace screeway
