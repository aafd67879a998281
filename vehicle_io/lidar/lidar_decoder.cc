#include "vehicle_io/lidar/lidar_decoder.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace screeway {
namespace {

// The firings in which some beam had already passed into the next turn.
std::shared_ptr<const LidarSweep> TailOf(const LidarSweep& sweep) {
  const LidarLayout& layout = *sweep.layout;
  const double from = 1 - (layout.most_shift() - layout.least_shift() + 1) / layout.columns();
  auto tail = std::make_shared<LidarSweep>();
  tail->layout = sweep.layout;
  tail->returns = sweep.returns;
  tail->sensor_end_s = sweep.sensor_end_s;
  for (std::size_t firing = 0; firing < sweep.firings.size(); ++firing) {
    if (sweep.firings[firing].turns < from) continue;
    tail->firings.push_back(sweep.firings[firing]);
    for (int which = 0; which < sweep.returns; ++which) {
      std::ranges::copy(sweep.EchoesOf(firing, which), std::back_inserter(tail->echoes));
    }
  }
  return tail;
}

bool Adjoin(const LidarSweep& before, const LidarSweep& after) {
  const double turns_between =
      (after.sensor_start_s - before.sensor_end_s) * after.layout->optics().rate_hz;
  return before.layout == after.layout && turns_between >= 0 && turns_between < 0.25;
}

}  // namespace

std::optional<LidarSweep> LidarDecoder::Take() {
  if (finished_.empty()) return std::nullopt;
  LidarSweep oldest = std::move(finished_.front());
  finished_.pop_front();
  return oldest;
}

std::span<LidarSweep::Echo> LidarDecoder::AddFiring(const LidarSweep::Firing& firing,
                                                    double arrival_s) {
  const std::size_t size = static_cast<std::size_t>(sweep_.returns) * sweep_.layout->beams();
  if (sweep_.firings.empty()) {
    sweep_.sensor_start_s = sweep_.sensor_end_s = firing.time_s;
    sweep_.arrival_start_s = arrival_s;
    sweep_.echoes.reserve(size * sweep_.layout->columns());
  }
  sweep_.sensor_start_s = std::min(sweep_.sensor_start_s, firing.time_s);
  sweep_.sensor_end_s = std::max(sweep_.sensor_end_s, firing.time_s);
  sweep_.arrival_end_s = arrival_s;
  sweep_.firings.push_back(firing);
  sweep_.echoes.resize(sweep_.echoes.size() + size);
  return std::span(sweep_.echoes).last(size);
}

void LidarDecoder::FinishSweep() {
  if (sweep_.firings.empty() && sweep_.cloud.empty()) return;
  if (sweep_.layout) {
    if (tail_ && Adjoin(*tail_, sweep_)) sweep_.lead_in = tail_;
    tail_ = TailOf(sweep_);
  }
  finished_.push_back(std::exchange(sweep_, {}));
}

void LidarDecoder::AddImu(const ImuSample& sample) {
  const auto finite = [](float value) { return std::isfinite(value); };
  if (!std::ranges::all_of(sample.turn_rates_rad_s, finite) ||
      !std::ranges::all_of(sample.acceleration_g, finite)) {
    return;
  }
  Enqueue(sample, imu_);
}

}  // namespace screeway
