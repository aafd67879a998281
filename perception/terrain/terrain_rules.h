#pragma once

#include "common/geometry.h"
#include "proto/config.pb.h"

namespace screeway {

// The configuration's thresholds of the terrain, in metres and as slopes.
struct TerrainRules {
  explicit TerrainRules(const Config& config) {
    const PerceptionConfig& given = config.perception();
    const auto single = [](double value) { return static_cast<float>(value); };
    cell = single(given.cell_size_m());
    range = single(given.range_m());
    ground_range = single(given.ground_range_m());
    step = single(given.step_height_m());
    ditch_depth = single(given.ditch_depth_m());
    max_slope = single(std::tan(Radians(given.max_slope_deg())));
    max_gap = single(given.max_beam_gap_m());
    roof = std::max(single(config.vehicle().height_m() + given.headroom_m()), step);
    // Taller plants would hide the ground from the sensor, or hide a child.
    const double plants = given.has_max_plant_height_m()
                              ? given.max_plant_height_m()
                              : std::min(0.4 * config.rangefinder().z_m(), 1.0);
    plant_height = std::clamp(single(plants), step, roof);
  }

  float cell;
  float range;
  float ground_range;
  float step;
  float ditch_depth;
  float max_slope;
  float max_gap;
  float roof;  // Whatever is higher above the ground is passed under.
  float plant_height;
};

}  // namespace screeway
