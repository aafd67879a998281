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
// Slower than this is at rest.
inline constexpr double kRestSpeed = 0.05;

// A slower turn than this, in rad/s, is at rest too.
inline constexpr double kRestTurnRate = 0.1;

// The curvatures that are voted on, from the hardest right to the hardest left.
std::vector<double> ArcCurvatures(const Config& config);

// The turns on the spot that are voted on: to the right, which is -1, and then to the left.
inline constexpr int kTurns = 2;
constexpr double SideOfTurn(int turn) { return 2 * turn - 1; }

// Rules out that many arcs.
ArcVotes VetoAll(std::size_t arcs);

Footprint BodyOf(const VehicleConfig& vehicle);
// From a vote until the wheels act on it, on average.
double CommandDelay(const Config& config);

// It neither drives nor turns on the spot.
bool AtRest(const Pose& pose);
// From the vertical, in radians.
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
