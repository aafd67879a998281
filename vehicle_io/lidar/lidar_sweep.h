#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "vehicle_io/lidar/lidar_layout.h"

namespace screeway {

// In the sensor's frame: x forward, y left, z up.
struct LidarPoint {
  float x_m = 0;
  float y_m = 0;
  float z_m = 0;
  std::uint8_t intensity = 0;  // The sensor's reflectivity.
};

// One turn of a lidar, or as much of it as arrived. It holds at least one firing, or, from a lidar
// whose pattern does not repeat, a cloud and no layout.
struct LidarSweep {
  // One shot of every beam.
  struct Firing {
    double time_s = 0;  // By the sensor's clock.
    double turns = 0;   // Where the head pointed, clockwise from the sensor's zero.
    double turns_per_s = 0;
  };
  struct Echo {
    std::uint32_t range_mm : 24 = 0;  // Zero if there was none.
    std::uint32_t intensity : 8 = 0;
  };

  // The times of the first and the last firing by the sensor's clock, which does not wrap at the
  // hour.
  double sensor_start_s = 0;
  double sensor_end_s = 0;
  // The arrival times of the first and the last packet.
  double arrival_start_s = 0;
  double arrival_end_s = 0;
  std::optional<std::uint32_t> frame_id;

  std::shared_ptr<const LidarLayout> layout;
  int returns = 1;  // For each beam: 1 or 2.
  std::vector<Firing> firings;
  std::vector<Echo> echoes;  // By firing, then by return, then by beam.
  // The end of the turn before. Beams that lead the head met the start of this turn then.
  std::shared_ptr<const LidarSweep> lead_in;

  std::vector<LidarPoint> cloud;
  std::vector<double> cloud_times_s;  // One for each point, by the sensor's clock.

  std::span<const Echo> EchoesOf(std::size_t firing, int which_return) const {
    const std::size_t beams = layout->beams();
    return std::span(echoes).subspan((firing * returns + which_return) * beams, beams);
  }

  // First returns that are not zero.
  int PointCount() const;
  // Further echoes of the same shots, in a dual-return mode.
  int SecondPointCount() const;
  // The first and the second returns, in the order of the packets.
  std::vector<LidarPoint> Points() const;
  // The cloud, or a range image of the whole circle, seen from the optical centre. `end_s` is the
  // time of the last firing by the caller's clock.
  Scan ToScan(double end_s) const;
};

}  // namespace screeway
