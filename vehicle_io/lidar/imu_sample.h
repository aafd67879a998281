#pragma once

#include <array>

namespace screeway {

// One reading of a lidar's IMU, on the lidar's axes.
struct ImuSample {
  double sensor_time_s = 0;
  double arrival_s = 0;
  std::array<float, 3> turn_rates_rad_s{};
  std::array<float, 3> acceleration_g{};  // Points up at rest.
};

}  // namespace screeway
