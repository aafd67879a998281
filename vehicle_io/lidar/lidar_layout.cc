#include "vehicle_io/lidar/lidar_layout.h"

#include <algorithm>
#include <numeric>

#include "common/geometry.h"
#include "proto/sensors.pb.h"

namespace screeway {
namespace {

// The float nearest to pi is greater than pi, so the one below it is used.
constexpr float kAlmostPi = 3.1415925F;

// Makes the angles ascend strictly, and gives the place to which each one went.
std::vector<int> SortAngles(std::vector<float>& angles) {
  std::vector<int> order(angles.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int index) { return angles[index]; });
  std::ranges::sort(angles);
  std::vector<int> places(angles.size());
  for (int place = 0; place < std::ssize(angles); ++place) {
    places[order[place]] = place;
    if (place > 0) angles[place] = std::max(angles[place], angles[place - 1] + 1e-6F);
  }
  return places;
}

}  // namespace

LidarLayout::LidarLayout(LidarOptics optics) : optics_(std::move(optics)) {
  for (const LidarOptics::Beam& beam : optics_.beams) {
    elevations_rad_.push_back(static_cast<float>(beam.elevation_rad));
    shifts_.push_back((beam.offset_turns + beam.delay_s * optics_.rate_hz) * columns());
  }
  rows_ = SortAngles(elevations_rad_);
  least_shift_ = std::ranges::min(shifts_);
  most_shift_ = std::ranges::max(shifts_);

  for (int step = 0; step < columns(); ++step) {
    const double azimuth = WrapAngle(optics_.zero_azimuth_rad - 2 * kPi * step / columns());
    azimuths_rad_.push_back(std::clamp(static_cast<float>(azimuth), -kAlmostPi, kAlmostPi));
  }
  const std::vector<int> one_turn = SortAngles(azimuths_rad_);
  for (int turn = -2; turn <= 2; ++turn) {
    columns_.insert(columns_.end(), one_turn.begin(), one_turn.end());
  }
}

Scan LidarLayout::EmptyScan() const {
  Scan scan;
  scan.mutable_elevations_rad()->Assign(elevations_rad_.begin(), elevations_rad_.end());
  scan.mutable_azimuths_rad()->Assign(azimuths_rad_.begin(), azimuths_rad_.end());
  scan.mutable_column_offsets_s()->Resize(columns(), 0);
  return scan;
}

}  // namespace screeway
