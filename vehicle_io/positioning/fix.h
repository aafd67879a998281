#pragma once

#include <optional>

#include "common/places/local_frame.h"

namespace screeway {

inline constexpr double kGravity = 9.81;

// From the worst to the best.
enum class FixQuality { kNone, kDeadReckoning, kSingle, kDifferential, kRtkFloat, kRtkFixed };

// One report of a GNSS/INS, in any protocol. What the report left out is absent. Directions and
// angles are as in Pose: anticlockwise from east, nose down, left side up.
struct Fix {
  std::optional<double> device_time_s;  // By the device's own clock, which does not wrap.
  std::optional<FixQuality> quality;
  std::optional<Geodetic> position;   // The antenna's position.
  std::optional<double> altitude_m;   // Above mean sea level.
  std::optional<double> speed_m_s;    // Over the ground, so never negative.
  std::optional<double> course_rad;   // The antenna's course over ground.
  std::optional<double> heading_rad;  // Where the vehicle points.
  std::optional<double> pitch_rad;
  std::optional<double> roll_rad;
  std::optional<double> yaw_rate_rad_s;
};

// What the wheels and the steering report.
struct Odometry {
  std::optional<double> speed_m_s;  // Negative in reverse.
  std::optional<double> curvature_per_m;
  std::optional<double> turn_rate_rad_s =
      {};  // A skid-steer vehicle gives this in place of the curvature.
};

}  // namespace screeway
