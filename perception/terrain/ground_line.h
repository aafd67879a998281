// Finds the ground along one straight line from the sensor, among the lowest echoes of the cells
// that the line crosses. Heights and distances count from the sensor.
#pragma once

#include <span>

#include "perception/terrain/terrain_rules.h"

namespace screeway {

// The ground's slope may change by this much without being seen to, so a height that is carried
// across a gap is uncertain by this share of the gap.
inline constexpr float kBend = 0.05F;

// The sensor's tilt is this uncertain, and so a height is by this share of its range.
inline constexpr float kTiltError = 0.012F;

// The ground as it goes on from a point.
struct Trend {
  float distance = 0;
  float z = 0;
  float slope = 0;

  float At(float other_distance) const { return z + slope * (other_distance - distance); }
};

struct LineSample {
  enum class Kind : std::uint8_t {
    kAloft,  // Rays passed under it, so it hides no ground.
    kRaised,
    kSunken,
    kGround,
  };

  float distance = 0;
  float z = 0;
  int place = 0;  // The caller's own number for the sample.
  Kind kind = Kind::kRaised;
  bool firm = false;  // It is in a stretch of ground too long to be the top of a boulder.
  float slope = 0;    // Of the ground as it goes on from here.
};

// The first sample is the ground under the sensor, with its slope. Sets the kinds of the others.
//
// A sample is ground if it keeps to the trend of the ground before it, or if it begins a smooth
// run. A run that is above the trend must rise out of it, as a ramp does, or be long.
void LabelGround(const TerrainRules& rules, std::span<LineSample> samples);

}  // namespace screeway
