#include "perception/scan/sweep.h"

#include <array>

#include "common/vehicle/lidar_models.h"
#include "perception/scan/scan_check.h"
#include "perception/widest_vectors.h"
#include "proto/sensors.pb.h"

namespace screeway {
namespace {

constexpr auto kHalfTurn = static_cast<float>(kPi);
// At the range to which the ground is mapped, a sector is this share of a cell wide.
constexpr double kSectorShare = 0.85;
// Ground is told from what stands on it by the echoes beyond, so every sweep reaches this many
// times as far as the ground is mapped.
constexpr float kNearReach = 1.2F;
// Dust and snow are faint, but so is a dark coat: a faint echo counts for less, and never nothing.
constexpr float kFaintShareOfMean = 0.05F;
constexpr float kFaintWeight = 0.5F;
// By chance, one ray in twenty has no other within this many mean spacings on each side.
constexpr double kRaysToChance = 1.5;

// std::atan2 to within 0.001 rad, without a branch, so that a loop over points vectorises.
inline float Azimuth(float x, float y) {
  const float across = std::abs(x);
  const float along = std::abs(y);
  const float t = std::min(across, along) / std::max(std::max(across, along), 1e-20F);
  float angle = t * (0.995354F + t * t * (-0.288679F + t * t * 0.079331F));
  angle = along > across ? kHalfTurn / 2 - angle : angle;
  return std::copysign(x < 0 ? kHalfTurn - angle : angle, y);
}

// The sine of the elevation in the middle of a row.
float SineOfRow(int row) { return (static_cast<float>(row) + 0.5F) / (Sweep::kRows / 2.0F) - 1; }

float WeightOf(unsigned char intensity, float faint_below) {
  return static_cast<float>(intensity + 1) < faint_below ? kFaintWeight : 1;
}

float MeanOf(const std::string& intensities) {
  unsigned sum = 0;
  for (const unsigned char intensity : intensities) sum += intensity;
  return static_cast<float>(sum) / static_cast<float>(intensities.size() + 1);
}

}  // namespace

struct Sweep::Block {
  static constexpr int kSize = 256;

  // A silent ray has the weight 0, and the length 1.
  void Push(float forward, float left, float upward, float its_weight) {
    x[size] = forward;
    y[size] = left;
    z[size] = upward;
    weight[size++] = its_weight;
  }
  bool full() const { return size >= kSize - 1; }

  int size = 0;
  std::array<float, kSize> x;
  std::array<float, kSize> y;
  std::array<float, kSize> z;
  std::array<float, kSize> weight;
};

Sweep::Sweep(const Config& config)
    : sensor_(config.rangefinder()),
      mount_(MountOf(sensor_)),
      field_(sensor_),
      range_(static_cast<float>(config.perception().range_m())),
      near_reach_(
          std::min(range_, kNearReach * static_cast<float>(config.perception().ground_range_m()))),
      turns_(std::max(static_cast<int>(kLongestRestSeconds * sensor_.rate_hz()), 1)),
      own_echoes_(config) {
  const PerceptionConfig& rules = config.perception();
  const double count = 2 * kPi * rules.ground_range_m() / (kSectorShare * rules.cell_size_m());
  sectors_.resize(static_cast<std::size_t>(std::clamp(count, 256.0, 2048.0)));
  for (std::size_t k = 0; k < sectors_.size(); ++k) {
    const double share = (static_cast<double>(k) + 0.5) / static_cast<double>(sectors_.size());
    const Vec2 direction = Direction(2 * kPi * share - kPi);
    sectors_[k].direction = Eigen::Vector2d(direction.x, direction.y).cast<float>();
  }
}

void Sweep::Load(const Scan& scan, const PoseHistory& motion, bool moving) {
  const Eigen::Isometry3d vehicle = motion.At(ScanMiddle(scan));
  origin_ = vehicle * mount_.translation();
  up_ = vehicle.linear().col(2).cast<float>();
  facing_ = Frame({{}, std::atan2(vehicle.linear()(1, 0), vehicle.linear()(0, 0))});
  time_s_ = scan.time_s();
  moving_ = moving;
  faint_intensity_ = kFaintShareOfMean * MeanOf(scan.intensities());
  shows_silences_ = scan.points_m().empty();
  echo_count_ = 0;
  const std::size_t rays =
      scan.points_m_size() / 3 + scan.ranges_m_size() + scan.second_ranges_m_size();
  echoes_.resize(std::max(echoes_.size(), rays + 1));
  bundles_.resize(sectors_.size() * kRows);
  for (auto rows = bundles_.begin(); rows != bundles_.end() && lowest_row_ <= highest_row_;
       rows += kRows) {
    std::fill(rows + lowest_row_, rows + highest_row_ + 1, Bundle());
  }
  lowest_row_ = kRows - 1;
  highest_row_ = 0;
  ResetSectors();
  if (scan.points_m().empty()) {
    LoadImage(scan, motion);
  } else {
    LoadCloud(scan, motion);
  }
  SumSectors();
  if (!shows_silences_) {
    const LidarModel* model = ModelOfBeams(sensor_);
    if (model == nullptr || model->repeats()) {
      AssumeSilentSky();
    } else {
      ScatterSilences((vehicle.linear() * mount_.linear()).col(2).cast<float>());
    }
  }
  own_echoes_.Learn(moving);
}

void Sweep::ResetSectors() {
  const int count = static_cast<int>(sectors_.size());
  for (int k = 0; k < count; ++k) {
    const bool far = turn_ < 0 || k * turns_ / count == turn_;
    sectors_[k] = {sectors_[k].direction, Eigen::Vector3f::Zero(), far ? range_ : near_reach_};
  }
  turn_ = (turn_ + 1) % turns_;
}

bool Sweep::Covers(Vec2 place, float margin) const {
  const Eigen::Vector2f way = (Eigen::Vector2d(place.x, place.y) - origin_.head<2>()).cast<float>();
  return way.norm() + margin < near_reach_ ||
         SectorOf(static_cast<int>(SectorAt(way))).reach == range_;
}

bool Sweep::LooksOverGround(const Eigen::Vector2f& way) const {
  return field_.is_all_round() &&
         !field_.Holds(field_.mount() + facing_.ToLocal({way.x(), way.y()}), 0);
}

float Sweep::SectorAt(const Eigen::Vector2f& direction) const {
  return (Azimuth(direction.x(), direction.y()) + kHalfTurn) * sectors_per_radian();
}

WIDEST_VECTORS void Sweep::LoadCloud(const Scan& scan, const PoseHistory& motion) {
  const auto& offsets = scan.point_offsets_s();
  Eigen::Isometry3d vehicle = motion.At(scan.time_s());
  const std::size_t count = scan.points_m_size() / 3;
  Block block;
  for (std::size_t first = 0; first < count; first += Block::kSize) {
    const float* xyz = scan.points_m().data() + 3 * first;
    const std::size_t size = std::min<std::size_t>(count - first, Block::kSize);
    for (std::size_t k = 0; k < size; ++k) {
      block.x[k] = xyz[3 * k];
      block.y[k] = xyz[3 * k + 1];
      block.z[k] = xyz[3 * k + 2];
    }
    block.weight.fill(1);
    if (!scan.intensities().empty()) {
      const char* intensities = scan.intensities().data() + first;
      const float faint = faint_intensity_;
      for (std::size_t k = 0; k < size; ++k) block.weight[k] = WeightOf(intensities[k], faint);
    }
    block.size = static_cast<int>(size);
    if (!offsets.empty())
      vehicle = motion.At(scan.time_s() +
                          offsets[static_cast<int>((first + size / 2) * offsets.size() / count)]);
    Add(vehicle, block);
  }
}

void Sweep::LoadImage(const Scan& scan, const PoseHistory& motion) {
  LoadRangeImage(sensor_, scan, image_);
  const std::vector<Eigen::Vector2f> elevations = DirectionsOf(scan.elevations_rad());
  const std::vector<Eigen::Vector2f> azimuths = DirectionsOf(scan.azimuths_rad());

  const bool by_row = !scan.row_offsets_s().empty();
  const auto& offsets = by_row ? scan.row_offsets_s() : scan.column_offsets_s();
  Block block;
  for (int line = 0; line < offsets.size(); ++line) {
    const Eigen::Isometry3d vehicle = motion.At(scan.time_s() + offsets[line]);
    for (int k = 0; k < (by_row ? image_.columns : image_.rows); ++k) {
      const auto [column, row] = by_row ? std::pair(k, line) : std::pair(line, k);
      const auto push = [&, around = azimuths[column], rise = elevations[row]](float range,
                                                                               float weight) {
        const float level = range * rise.x();
        block.Push(level * around.x(), level * around.y(), range * rise.y(), weight);
      };
      const int ray = column * image_.rows + row;
      const float range = image_.ranges[ray];
      if (range > 0)
        push(range,
             scan.intensities().empty() ? 1 : WeightOf(scan.intensities()[ray], faint_intensity_));
      if (range == kNoEcho) push(1, 0);
      // A second echo counts as faint, since its surface stopped only a part of the beam.
      if (!scan.second_ranges_m().empty() && scan.second_ranges_m(ray) > 0) {
        push(scan.second_ranges_m(ray), kFaintWeight);
      }
      if (block.full()) Add(vehicle, block);
    }
    Add(vehicle, block);
  }
}

WIDEST_VECTORS void Sweep::Add(const Eigen::Isometry3d& vehicle, Block& block) {
  const Eigen::Matrix3f turn = (vehicle.linear() * mount_.linear()).cast<float>();
  const Eigen::Vector3f from = (vehicle * mount_.translation() - origin_).cast<float>();
  const auto longest = static_cast<float>(2 * sensor_.max_range_m());
  const float per_radian = sectors_per_radian();
  const int size = std::exchange(block.size, 0);
  Block world;
  std::array<float, Block::kSize> distances;
  std::array<float, Block::kSize> slopes;
  std::array<int, Block::kSize> bundles;
  int lowest = lowest_row_;
  int highest = highest_row_;
  for (int k = 0; k < size; ++k) {
    const float extent = std::abs(block.x[k]) + std::abs(block.y[k]) + std::abs(block.z[k]);
    const bool valid = extent > 1e-3F && extent < longest;  // And so not NaN.
    const float forward = valid ? block.x[k] : 1;
    const float left = valid ? block.y[k] : 0;
    const float upward = valid ? block.z[k] : 0;
    const float x = world.x[k] = turn(0, 0) * forward + turn(0, 1) * left + turn(0, 2) * upward;
    const float y = world.y[k] = turn(1, 0) * forward + turn(1, 1) * left + turn(1, 2) * upward;
    const float z = world.z[k] = turn(2, 0) * forward + turn(2, 1) * left + turn(2, 2) * upward;
    const float distance = distances[k] = std::sqrt(x * x + y * y + 1e-8F);
    slopes[k] = z / distance;
    const int sector = static_cast<int>((Azimuth(x, y) + kHalfTurn) * per_radian);
    const int row = RowOf(z, distance);
    bundles[k] = valid ? sector * kRows + row : -1;
    lowest = std::min(lowest, row);
    highest = std::max(highest, row);
  }
  lowest_row_ = lowest;
  highest_row_ = highest;

  const Eigen::Isometry3f mount = mount_.cast<float>();
  const float near = own_echoes_.farthest();
  const float half_width = own_echoes_.half_width();
  const Sector* const sectors = sectors_.data();
  Echo* echo = &echoes_[echo_count_];
  for (int k = 0; k < size; ++k) {
    if (bundles[k] < 0) continue;
    Bundle& bundle = bundles_[bundles[k]];
    const float distance = distances[k];
    if (block.weight[k] == 0) {
      ++bundle.silences;
      bundle.slope = slopes[k];
      continue;
    }
    if (distance < near) {
      const Eigen::Vector3f point(block.x[k], block.y[k], block.z[k]);
      const float left = mount.linear().row(1).dot(point) + mount.translation().y();
      if (std::abs(left) < half_width && own_echoes_.Claims(mount * point)) continue;
    }
    bundle.slope = slopes[k];
    bundle.nearest = std::min(bundle.nearest, distance);
    bundle.farthest = std::max(bundle.farthest, distance);
    ++bundle.echoes;
    *echo = {from.x() + world.x[k], from.y() + world.y[k], from.z() + world.z[k], block.weight[k]};
    echo += static_cast<int>(distance <= sectors[static_cast<unsigned>(bundles[k]) / kRows].reach);
  }
  echo_count_ = echo - echoes_.data();
  for (int k = 0; k < size && shows_silences_; ++k) {
    if (bundles[k] >= 0) sectors_[bundles[k] / kRows].origin = from;
  }
}

void Sweep::SumSectors() {
  for (int number = 0; number < std::ssize(sectors_); ++number) {
    for (int row = lowest_row_; row <= highest_row_; ++row) {
      sectors_[number].echoes += RowsOf(number)[row].echoes;
      sectors_[number].farthest = std::max(sectors_[number].farthest, RowsOf(number)[row].farthest);
    }
  }
}

// A cloud leaves out the rays that went into the sky, so a snowflake above the horizon would seem
// to stop every ray. Each row that has echoes is taken to have had the usual number of rays all
// round.
void Sweep::AssumeSilentSky() {
  std::array<bool, kRows> used{};
  int filled = 1;
  int echoes = 1;
  for (int sector = 0; sector < std::ssize(sectors_); ++sector) {
    for (int row = lowest_row_; row <= highest_row_; ++row) {
      used[row] |= RowsOf(sector)[row].echoes > 0;
      filled += static_cast<int>(RowsOf(sector)[row].echoes > 0);
    }
    echoes += sectors_[sector].echoes;
  }
  for (int row = kRows / 2; row <= highest_row_; ++row) {
    const float sine = SineOfRow(row);
    for (std::size_t sector = 0; used[row] && sector < sectors_.size(); ++sector) {
      Bundle& bundle = bundles_[sector * kRows + row];
      if (sectors_[sector].echoes == 0) continue;
      bundle.silences = std::max(echoes / filled - bundle.echoes, 0);
      if (bundle.echoes == 0) bundle.slope = sine / std::sqrt(1 - sine * sine);
    }
  }
}

// A pattern that does not repeat leaves most bundles without a ray by chance, also on a wall. So
// silent rays are assumed only well inside a run of empty rows, and at their usual spacing.
void Sweep::ScatterSilences(const Eigen::Vector3f& axis) {
  const double lowest = std::sin(field_.lowest_rad());
  const double highest = std::sin(field_.highest_rad());
  const double bundles_in_view = (highest - lowest) / 2 * static_cast<double>(bundles_.size());
  const double rows_per_ray = bundles_in_view / (sensor_.rows() * sensor_.columns());
  const int spacing = std::max(static_cast<int>(std::lround(rows_per_ray)), 1);
  const int margin = static_cast<int>(std::ceil(kRaysToChance * rows_per_ray));
  for (int sector = 0; sector < std::ssize(sectors_); ++sector) {
    if (sectors_[sector].echoes == 0) continue;
    const std::span<Bundle> rows = std::span(bundles_).subspan(Wrapped(sector) * kRows, kRows);
    const float along = axis.head<2>().dot(sectors_[sector].direction);
    for (int row = kRows / 2 + sector % spacing; row <= highest_row_; row += spacing) {
      const float sine = SineOfRow(row);
      const float cosine = std::sqrt(1 - sine * sine);
      const float on_axis = along * cosine + axis.z() * sine;
      if (on_axis < lowest || on_axis > highest ||
          std::any_of(rows.begin() + std::max(row - margin, 0),
                      rows.begin() + std::min(row + margin + 1, kRows),
                      [](const Bundle& rays) { return rays.echoes > 0; })) {
        continue;
      }
      rows[row] = {.slope = sine / cosine, .silences = 1};
    }
  }
}

}  // namespace screeway
