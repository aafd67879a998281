#pragma once

#include <span>
#include <vector>

#include "common/vehicle/pose_history.h"
#include "common/vehicle/sensor_model.h"
#include "perception/scan/own_echoes.h"
#include "perception/scan/range_filter.h"
#include "proto/config.pb.h"

namespace screeway {

class Scan;

// What is not urgent is examined at least this often, which saves much of the work.
inline constexpr double kLongestRestSeconds = 0.35;

// One scan on the world's axes, each ray placed by the pose at its own time. Later steps therefore
// know nothing of the sensor's pattern or mount. Places are relative to origin().
//
// It holds the echoes, and a table of the rays by direction: sectors of bearing, and in each the
// rows of elevation, from straight down to straight up. The table says where rays passed.
class Sweep {
 public:
  // Not a power of two, or the same row of every sector would compete for one place in the cache.
  static constexpr int kRows = 252;

  struct Echo {
    float x;
    float y;
    float z;
    float weight;  // Less than 1 for a faint echo, which may be dust.
  };
  // The rays in one row of one sector. Distances are in plan.
  struct Bundle {
    float nearest = INFINITY;
    float farthest = 0;
    float slope = 0;  // Rise over distance; positive upward.
    std::uint16_t echoes = 0;
    std::uint16_t silences = 0;

    // About how many of its rays went farther than that.
    float Beyond(float distance) const {
      const int ends = static_cast<int>(nearest > distance) + static_cast<int>(farthest > distance);
      return static_cast<float>(silences) + static_cast<float>(echoes * ends) / 2;
    }
  };
  struct Sector {
    Eigen::Vector2f direction;
    Eigen::Vector3f origin;  // Where the sensor was when it looked this way.
    float reach = 0;         // Echoes from beyond it count as rays, and are not otherwise examined.
    int echoes = 0;
    float farthest = 0;
  };

  // For the lidar under `rangefinder`; see WithLidar.
  explicit Sweep(const Config& config);

  // The scan has passed CheckScan, and `motion` covers it.
  void Load(const Scan& scan, const PoseHistory& motion, bool moving);

  // The sensor's position at the scan's middle time.
  const Eigen::Vector3d& origin() const { return origin_; }
  Vec2 centre() const { return {origin_.x(), origin_.y()}; }
  // The normal of the ground under the vehicle, and how far the sensor is above that ground.
  const Eigen::Vector3f& up() const { return up_; }
  float height() const { return static_cast<float>(sensor_.z_m()) / std::max(up_.z(), 0.1F); }
  // Whether the scan says which of its rays gave no echo, as a range image does.
  bool shows_silences() const { return shows_silences_; }
  float max_range() const { return static_cast<float>(sensor_.max_range_m()); }
  double column_spacing_rad() const {
    return Radians(sensor_.horizontal_fov_deg()) / sensor_.columns();
  }
  // Whether the lidar turns all the way round, and yet has no beam as low as level ground that far
  // away in that direction. This is true behind a lidar that is tilted forward.
  bool LooksOverGround(const Eigen::Vector2f& way) const;
  double time_s() const { return time_s_; }
  bool moving() const { return moving_; }

  std::span<const Echo> echoes() const { return std::span(echoes_).first(echo_count_); }
  std::span<const Sector> sectors() const { return sectors_; }
  float sectors_per_radian() const {
    return (static_cast<float>(sectors_.size()) - 0.01F) / static_cast<float>(2 * kPi);
  }
  // The number of the sector in that direction, with a fraction.
  float SectorAt(const Eigen::Vector2f& direction) const;
  // Whether this sweep holds the echoes from all round that place, within `margin`. Far beyond the
  // mapped ground the sectors take turns, since nothing there is urgent.
  bool Covers(Vec2 place, float margin) const;
  // The sector after the last is the first again.
  const Sector& SectorOf(int sector) const { return sectors_[Wrapped(sector)]; }
  std::span<const Bundle, kRows> RowsOf(int sector) const {
    return std::span(bundles_).subspan(Wrapped(sector) * kRows).first<kRows>();
  }
  // The range of the rows that hold any ray.
  int lowest_row() const { return lowest_row_; }
  int highest_row() const { return highest_row_; }
  static int RowOf(float rise, float distance) {
    const float sine = rise / std::sqrt(rise * rise + distance * distance + 1e-12F);
    return static_cast<int>((sine + 1) * (kRows / 2.0F - 0.01F));
  }

 private:
  // Rays from one place, in the sensor's frame. They are handled in blocks, so that the arithmetic
  // has vectorised loops of its own.
  struct Block;

  std::size_t Wrapped(int sector) const {
    const int count = static_cast<int>(sectors_.size());
    return sector + (sector < 0 ? count : sector >= count ? -count : 0);
  }
  void ResetSectors();
  void LoadCloud(const Scan& scan, const PoseHistory& motion);
  void LoadImage(const Scan& scan, const PoseHistory& motion);
  void Add(const Eigen::Isometry3d& vehicle, Block& block);
  void AssumeSilentSky();
  // `axis` is the one that the lidar turns about.
  void ScatterSilences(const Eigen::Vector3f& axis);
  void SumSectors();

  RangefinderConfig sensor_;
  Eigen::Isometry3d mount_;
  FieldOfView field_;
  float range_;
  float near_reach_;
  int turns_;
  int turn_ = -1;  // The first sweep reaches far all round.
  float faint_intensity_ = 0;
  OwnEchoes own_echoes_;
  RangeImage image_;

  Eigen::Vector3d origin_;
  Eigen::Vector3f up_;
  Frame facing_{Pose2()};
  double time_s_ = 0;
  bool moving_ = false;
  bool shows_silences_ = false;
  std::vector<Echo> echoes_;  // The first echo_count_ are in use.
  std::size_t echo_count_ = 0;
  int lowest_row_ = 0;
  int highest_row_ = kRows - 1;
  std::vector<Sector> sectors_;
  std::vector<Bundle> bundles_;
};

}  // namespace screeway
