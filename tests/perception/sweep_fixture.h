// Single scans from the simulator, as a vehicle at the origin that faces along x would take them.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "perception/terrain/terrain_map.h"
#include "proto/sensors.pb.h"

namespace screeway {

// The hmmwv with four times the columns, as a real spinning lidar has.
Config DenseHmmwv();

// `things` are lines of a world file, in which the vehicle stands at 10,0. `height` gives the
// ground's height at a distance ahead of the vehicle.
Scan TakeScan(const Config& config, const std::string& things,
              const std::function<double(double)>& height = nullptr);

Scan AsCloud(const Scan& image);

Sweep SweepOf(const Config& config, const Scan& scan);

// What a new terrain map reads from one scan.
class Findings {
 public:
  Findings(const Config& config, const Scan& scan);

  // Counts the cells of `terrain` whose centres are within `radius` of `place`.
  int Count(Terrain terrain, Vec2 place = {}, double radius = 100) const;
  int Hazards(Vec2 place = {}, double radius = 100) const;
  std::vector<std::pair<Cell, Terrain>> cells;
};

}  // namespace screeway
