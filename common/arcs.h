#pragma once

#include <vector>

#include "common/geometry.h"

namespace screeway {

class ArcVotes;
class Config;
class Pose;
class VehicleConfig;

inline constexpr float kVeto = -1;
// The worst vote that is no veto.
inline constexpr float kWorstVote = -0.9F;
// A vehicle that is slower than this, in m/s, is at rest.
inline constexpr double kRestSpeed = 0.05;

// A vehicle at rest also turns more slowly than this, in rad/s.
inline constexpr double kRestTurnRate = 0.1;

// The curvatures that are voted on, from the hardest right to the hardest left.
std::vector<double> ArcCurvatures(const Config& config);

// The turns on the spot that are voted on: turn 0 is to the right (side -1), and turn 1 to the
// left.
inline constexpr int kTurns = 2;
constexpr double SideOfTurn(int turn) { return 2 * turn - 1; }

// A veto and a speed limit of 0 for each of `arcs` arcs.
ArcVotes VetoAll(std::size_t arcs);

Footprint BodyOf(const VehicleConfig& vehicle);
// The mean time from a vote until the wheels act on it, in seconds.
double CommandDelay(const Config& config);

// Whether the vehicle neither drives nor turns on the spot.
bool AtRest(const Pose& pose);
// The angle between the vehicle's up axis and the vertical, in radians.
double TiltOf(const Pose& pose);

// A stop: the speed is held for `delay_s` and then falls at `deceleration`.
struct Braking {
  double delay_s = 0;
  double deceleration = 0;

  double DistanceFrom(double speed) const { return speed * (delay_s + speed / (2 * deceleration)); }
  double SpeedWithin(double distance) const {
    const double lost = deceleration * delay_s;
    return std::sqrt(lost * lost + 2 * deceleration * std::max(distance, 0.0)) - lost;
  }
  double SpeedAfter(double speed, double distance) const {
    const double braked = std::max(distance - speed * delay_s, 0.0);
    return std::sqrt(std::max(speed * speed - 2 * deceleration * braked, 0.0));
  }
};

// The speed at which a bend gives that sideways acceleration.
inline double CorneringSpeed(double curvature, double acceleration) {
  return std::sqrt(acceleration / std::max(std::abs(curvature), 1e-6));
}

}  // namespace screeway
