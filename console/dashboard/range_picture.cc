#include "console/dashboard/range_picture.h"

#include "common/conversions.h"
#include "common/io/bytes.h"
#include "common/vehicle/pose_history.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

constexpr int kMostColumns = 720;
constexpr int kMostRows = 128;
constexpr int kCloudRows = 48;

// Calls `visit` with up to about `most` echoes, in the lidar's frame, and when each was measured.
template <class Visit>
void SampleEchoes(const Scan& scan, int most, Visit visit) {
  const int points = scan.points_m_size() / 3;
  const int rows = scan.elevations_rad_size();
  const bool is_image = scan.ranges_m_size() == std::int64_t{rows} * scan.azimuths_rad_size();
  const int count = points > 0 ? points : is_image ? scan.ranges_m_size() : 0;
  const auto offset_at = [](const auto& offsets, int index) {
    return index < offsets.size() ? offsets[index] : 0;
  };
  // The stride is odd, so that the samples do not all fall on the same few beams.
  for (int k = 0; k < count; k += (count / most) | 1) {
    Eigen::Vector3d echo;
    double offset_s = 0;
    if (points > 0) {
      echo = Eigen::Vector3f(scan.points_m().data() + std::ptrdiff_t{3} * k).cast<double>();
      offset_s = offset_at(scan.point_offsets_s(),
                           static_cast<int>(std::int64_t{k} * scan.point_offsets_s_size() / count));
    } else {
      const Vec2 rise = std::max(scan.ranges_m(k), 0.F) * Direction(scan.elevations_rad(k % rows));
      const Vec2 level = rise.x * Direction(scan.azimuths_rad(k / rows));
      echo = {level.x, level.y, rise.y};
      offset_s =
          offset_at(scan.column_offsets_s(), k / rows) + offset_at(scan.row_offsets_s(), k % rows);
    }
    if (echo.allFinite() && !echo.isZero(0)) visit(echo, scan.time_s() + offset_s);
  }
}

// Sets the picture's near and far ranges to powers of two, so that the shades do not flicker from
// one scan to the next.
void ChooseSpan(const Scan& scan, RangePicture& picture) {
  constexpr int kSamples = 2000;
  constexpr std::size_t kOneOutlierIn = 50;
  std::vector<double> ranges;
  SampleEchoes(scan, kSamples, [&](const Eigen::Vector3d& echo, double /*time_s*/) {
    ranges.push_back(echo.norm());
  });
  if (ranges.empty()) ranges = {1};
  std::ranges::sort(ranges);
  const std::size_t outliers = ranges.size() / kOneOutlierIn;
  const auto doublings = [](double range_m) { return std::clamp(std::log2(range_m), -4.0, 10.0); };
  picture.set_near_m(std::exp2(std::floor(doublings(ranges[outliers]) + 1e-3)));
  picture.set_far_m(
      std::max(std::exp2(std::ceil(doublings(ranges[ranges.size() - 1 - outliers]) - 1e-3)),
               2 * picture.near_m()));
}

char ShadeOf(double range_m, const RangePicture& picture) {
  if (!(range_m > 0) || range_m == kInfinity) return 0;
  const double share =
      std::log(range_m / picture.near_m()) / std::log(picture.far_m() / picture.near_m());
  return static_cast<char>(std::lround(1 + 254 * std::clamp(share, 0.0, 1.0)));
}

void DrawImage(const Scan& scan, RangePicture& picture) {
  const int columns = scan.azimuths_rad_size();
  const int rows = scan.elevations_rad_size();
  if (scan.ranges_m().empty() || scan.ranges_m_size() != columns * rows) return;
  const int width = std::min(columns, kMostColumns);
  const int height = std::min(rows, kMostRows);
  picture.set_width(width);
  picture.set_left_rad(scan.azimuths_rad(columns - 1));
  picture.set_right_rad(scan.azimuths_rad(0));
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const int column = columns - 1 - x * columns / width;
      const int row = rows - 1 - y * rows / height;
      picture.mutable_pixels()->push_back(ShadeOf(scan.ranges_m(column * rows + row), picture));
    }
  }
}

void DrawCloud(const Scan& scan, RangePicture& picture) {
  struct Echo {
    float azimuth, elevation, range;
  };
  std::vector<Echo> echoes;
  for (int k = 0; k + 2 < scan.points_m_size(); k += 3) {
    const float x = scan.points_m(k), y = scan.points_m(k + 1), z = scan.points_m(k + 2);
    const float range = std::sqrt(x * x + y * y + z * z);
    if (std::isfinite(range) && range > 0)
      echoes.push_back({std::atan2(y, x), std::asin(std::clamp(z / range, -1.F, 1.F)), range});
  }
  if (echoes.empty()) return;
  const auto [lowest, highest] = std::ranges::minmax(echoes, {}, &Echo::elevation);
  const double span = std::max(highest.elevation - lowest.elevation, 1e-3F);
  const auto pixel = [](double share, int count) {
    return std::clamp(static_cast<int>(share * count), 0, count - 1);
  };
  picture.set_width(kMostColumns);
  picture.set_left_rad(kPi);
  picture.set_right_rad(-kPi);
  std::string& pixels = *picture.mutable_pixels();
  pixels.resize(std::size_t{kMostColumns} * kCloudRows);
  for (const Echo& echo : echoes) {
    pixels[pixel((highest.elevation - echo.elevation) / span, kCloudRows) * kMostColumns +
           pixel((kPi - echo.azimuth) / (2 * kPi), kMostColumns)] = ShadeOf(echo.range, picture);
  }
}

}  // namespace

void AddEchoes(const Config& config, const Scan& scan, const std::vector<Pose>& poses,
               RangePicture& picture) {
  constexpr int kMostEchoes = 12'000;
  // The page's local map shows about 2.5 arc lengths round the vehicle.
  const double reach_m = 2.5 * config.arcs().length_m();
  if (poses.empty()) return;
  PoseHistory history;
  for (const Pose& pose : poses) history.Add(pose);
  const Eigen::Isometry3d mount = MountOf(config.rangefinder());
  const Eigen::Vector3d centre = history.At(scan.time_s()).translation();
  *picture.mutable_centre() = ToPoint({centre.x(), centre.y()});
  SampleEchoes(scan, kMostEchoes, [&](const Eigen::Vector3d& echo, double time_s) {
    if (echo.norm() > reach_m) return;
    const Eigen::Vector3d place = history.At(time_s) * (mount * echo) - centre;
    for (const double metres : {place.x(), place.y()})
      Append(*picture.mutable_echoes(),
             static_cast<std::int16_t>(MoveToward(0, std::round(100 * metres), INT16_MAX)));
  });
}

RangePicture PictureOf(const Scan& scan) {
  RangePicture picture;
  ChooseSpan(scan, picture);
  if (scan.points_m().empty()) {
    DrawImage(scan, picture);
  } else {
    DrawCloud(scan, picture);
  }
  return picture;
}

}  // namespace screeway
