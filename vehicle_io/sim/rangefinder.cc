#include "vehicle_io/sim/rangefinder.h"

#include "common/vehicle/lidar_models.h"
#include "common/vehicle/sensor_model.h"

namespace screeway {
namespace {

constexpr double kTiltFault = Radians(1);
constexpr double kRainShare = 0.01;
constexpr double kRainRange = 15;
constexpr double kNanShare = 0.1;
constexpr double kRoofEchoShare = 0.02;
constexpr double kAerialBehind = 1;
constexpr double kAerialRadius = 0.015;
// Two neighbouring ranges are an edge when the farther is this many times the nearer.
constexpr float kEdgeRatio = 1.15F;
constexpr double kMixedShare = 0.5;

Eigen::Isometry3d TrueMount(const Config& config) {
  const SimulatorConfig& errors = config.simulator();
  RangefinderConfig sensor = config.rangefinder();
  sensor.set_z_m(sensor.z_m() + errors.mount_height_error_m());
  sensor.set_roll_deg(sensor.roll_deg() + errors.mount_roll_error_deg());
  sensor.set_pitch_deg(sensor.pitch_deg() + errors.mount_pitch_error_deg());
  sensor.set_yaw_deg(sensor.yaw_deg() + errors.mount_yaw_error_deg());
  return MountOf(sensor);
}

}  // namespace

Scan EvenLayout(const RangefinderConfig& sensor) {
  Scan scan;
  const auto rows = static_cast<int>(sensor.rows());
  const auto columns = static_cast<int>(sensor.columns());
  const bool spins = sensor.horizontal_fov_deg() == 360;
  for (const double elevation : PatternOf(sensor).elevations_rad) {
    scan.add_elevations_rad(static_cast<float>(elevation));
  }
  for (int column = 0; column < columns; ++column) {
    const double share = (column + 0.5) / columns - 0.5;
    scan.add_azimuths_rad(static_cast<float>(share * Radians(sensor.horizontal_fov_deg())));
  }
  auto& offsets = spins ? *scan.mutable_column_offsets_s() : *scan.mutable_row_offsets_s();
  const int lines = spins ? columns : rows;
  for (int line = 0; line < lines; ++line) {
    offsets.Add(static_cast<float>(((line + 1.0) / lines - 1) / sensor.rate_hz()));
  }
  return scan;
}

Rangefinder::Rangefinder(const Config& config, const Scan& layout, std::uint32_t seed,
                         std::uint32_t number)
    : config_(config),
      mount_(TrueMount(config)),
      rows_(layout.elevations_rad_size()),
      columns_(layout.azimuths_rad_size()),
      dice_(seed, 2 + 16 * number),
      scan_(layout) {
  if (const LidarModel* model = ModelOfBeams(config.rangefinder())) repeats_ = model->repeats();
  scan_.clear_ranges_m();
  for (const float azimuth : scan_.azimuths_rad()) {
    for (const float elevation : scan_.elevations_rad()) {
      beams_.emplace_back(std::cos(elevation) * std::cos(azimuth),
                          std::cos(elevation) * std::sin(azimuth), std::sin(elevation));
    }
  }
  rays_.resize(beams_.size());
  ranges_.resize(beams_.size());
}

const Scan& Rangefinder::Measure(double time_s, const Scene& scene, const Media& media,
                                 const PoseHistory& motion, const Faults& faults) {
  scan_.set_time_s(time_s);
  cloud_.set_time_s(time_s);
  const Scan& result = repeats_ ? scan_ : cloud_;
  if (faults.Active(Fault::kLidarFrozen, time_s) && !scan_.ranges_m().empty()) return result;
  if (!repeats_) Scatter();
  Aim(motion, faults.Active(Fault::kTilt, time_s));
  const auto max_range = static_cast<float>(config_.rangefinder().max_range_m());
  scene.Cast(rays_, rows_, max_range, ranges_);
  media.StopRays(time_s, rays_, max_range, dice_, ranges_);
  if (config_.rangefinder().mixed_pixels()) MixEdgePixels();
  if (faults.Active(Fault::kSelfEcho, time_s)) AddOwnEchoes();
  AddErrors(faults.Active(Fault::kRain, time_s), faults.Active(Fault::kNan, time_s));
  scan_.mutable_ranges_m()->Assign(ranges_.begin(), ranges_.end());
  if (!repeats_) FillCloud();
  return result;
}

// Each ray keeps to the azimuths of its column, and may have any elevation.
void Rangefinder::Scatter() {
  const double lowest = std::sin(scan_.elevations_rad(0));
  const double highest = std::sin(scan_.elevations_rad(rows_ - 1));
  for (int ray = 0; ray < std::ssize(beams_); ++ray) {
    const double up = std::lerp(lowest, highest, dice_.Uniform());
    const double azimuth =
        scan_.azimuths_rad(ray / rows_) + (dice_.Uniform() - 0.5) * 2 * kPi / columns_;
    const Vec2 level = std::sqrt(1 - up * up) * Direction(azimuth);
    beams_[ray] = Eigen::Vector3d(level.x, level.y, up).cast<float>();
  }
}

void Rangefinder::FillCloud() {
  cloud_.clear_points_m();
  cloud_.clear_point_offsets_s();
  const auto& offsets =
      scan_.row_offsets_s().empty() ? scan_.column_offsets_s() : scan_.row_offsets_s();
  for (int ray = 0; ray < std::ssize(beams_); ++ray) {
    if (ranges_[ray] == 0) continue;
    const Eigen::Vector3f point = ranges_[ray] * beams_[ray];
    cloud_.mutable_points_m()->Add(point.begin(), point.end());
    cloud_.add_point_offsets_s(offsets[scan_.row_offsets_s().empty() ? ray / rows_ : ray % rows_]);
  }
}

void Rangefinder::Aim(const PoseHistory& motion, bool tilted) {
  const Eigen::Isometry3d mount =
      mount_ * Eigen::AngleAxisd(tilted ? kTiltFault : 0, Eigen::Vector3d::UnitY());
  const bool spins = scan_.row_offsets_s().empty();
  const auto& offsets = spins ? scan_.column_offsets_s() : scan_.row_offsets_s();
  for (int line = 0; line < offsets.size(); ++line) {
    const Eigen::Isometry3f sensor =
        (motion.At(scan_.time_s() + offsets[line] - config_.simulator().scan_delay_s()) * mount)
            .cast<float>();
    for (int k = 0; k < (spins ? rows_ : columns_); ++k) {
      const int pixel = spins ? line * rows_ + k : k * rows_ + line;
      rays_[pixel] = {sensor.translation(), sensor.linear() * beams_[pixel]};
    }
  }
}

// A beam that straddles an edge reports a range somewhere between the two surfaces.
void Rangefinder::MixEdgePixels() {
  const std::vector<float> sharp = ranges_;
  for (int pixel = 0; pixel < std::ssize(sharp); ++pixel) {
    const int row = pixel % rows_;
    float nearer = sharp[pixel];
    for (const int beside : {pixel - rows_, pixel + rows_}) {
      if (beside >= 0 && beside < std::ssize(sharp) && sharp[beside] > 0) {
        nearer = std::min(nearer, sharp[beside]);
      }
    }
    // Level ground also recedes from row to row; only the top of something is an edge.
    if (row >= 2 && sharp[pixel - 2] > 0 && sharp[pixel - 1] > 0 &&
        sharp[pixel] - sharp[pixel - 1] > 4 * std::abs(sharp[pixel - 1] - sharp[pixel - 2])) {
      nearer = std::min(nearer, sharp[pixel - 1]);
    }
    if (sharp[pixel] > kEdgeRatio * nearer && dice_.Chance(kMixedShare)) {
      ranges_[pixel] = nearer + static_cast<float>(dice_.Uniform()) * (sharp[pixel] - nearer);
    }
  }
}

void Rangefinder::AddOwnEchoes() {
  const Vec2 sensor{mount_.translation().x(), mount_.translation().y()};
  const double down_to_roof = config_.vehicle().height_m() - mount_.translation().z();
  const Footprint roof = BodyOf(config_.vehicle());
  for (std::size_t pixel = 0; pixel < beams_.size(); ++pixel) {
    const Eigen::Vector3d beam = mount_.linear() * beams_[pixel].cast<double>();
    const double to_aerial = -kAerialBehind / beam.x();
    const double to_roof = down_to_roof / beam.z();
    if (to_aerial > 0 && std::abs(to_aerial * beam.y()) < kAerialRadius) {
      ranges_[pixel] = static_cast<float>(to_aerial);
    }
    if (to_roof > 0 && roof.DistanceTo(sensor + to_roof * Vec2{beam.x(), beam.y()}) == 0 &&
        dice_.Chance(kRoofEchoShare)) {
      ranges_[pixel] = static_cast<float>(to_roof);
    }
  }
}

void Rangefinder::AddErrors(bool rain, bool nans) {
  const SimulatorConfig& errors = config_.simulator();
  const RangefinderConfig& sensor = config_.rangefinder();
  for (float& measured : ranges_) {
    double range = measured > 0 ? measured + errors.range_noise_m() * dice_.Normal() : 0;
    const double luck = dice_.Uniform();
    if (luck < errors.lost_echo_share()) range = 0;
    if (luck >= 1 - errors.false_echo_share()) range = dice_.Uniform() * sensor.max_range_m();
    if (rain && dice_.Chance(kRainShare)) range = dice_.Uniform() * kRainRange;
    if (sensor.ambiguity_m() > 0) range = std::fmod(range, sensor.ambiguity_m());
    if (nans && dice_.Chance(kNanShare)) range = dice_.Chance(0.5) ? NAN : kInfinity;
    measured = static_cast<float>(range);
  }
}

}  // namespace screeway
