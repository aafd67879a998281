#pragma once

#include <array>
#include <deque>

namespace screeway {

// One reading of a lidar's IMU, on the lidar's axes.
struct ImuSample {
  double sensor_time_s = 0;
  double arrival_s = 0;
  std::array<float, 3> turn_rates_rad_s{};
  std::array<float, 3> acceleration_g{};  // Points up at rest.
};

// Drops the oldest sample when the queue is full, so that a queue that nobody reads stays small.
inline void Enqueue(const ImuSample& sample, std::deque<ImuSample>& queue) {
  constexpr std::size_t kMostSamples = 1000;
  if (queue.size() == kMostSamples) queue.pop_front();
  queue.push_back(sample);
}

}  // namespace screeway
