// The one table of margins: how much of what the vehicle can do is planned with, and why not all.
#pragma once

namespace screeway::margins {

// The share of the braking for a stop short of a hazard. The rest covers the size of the cells and
// the time between votes.
inline constexpr double kHazardBraking = 0.92;
// The share of the braking for a stop short of a fence. No sensor sees a fence, so nothing else
// backs it up.
inline constexpr double kFenceBraking = 0.8;
// The share of the braking for slowing that is foreseen: for a bend, a narrow place, plants or the
// goal. The rest is kept for a hazard that appears meanwhile.
inline constexpr double kEasingBraking = 0.7;
// The share of the sideways acceleration. The rest covers lag and steering error.
inline constexpr double kCornering = 0.85;
// The share of the steering rate. The rest is left for steering back to the path.
inline constexpr double kSteeringRate = 0.85;
// The share of the turn acceleration for ending a turn on the spot. Tyres that scrub let go
// unevenly.
inline constexpr double kTurnBraking = 0.6;
// The share of a measured grip. Ground that slipped once may be worse a little farther on.
inline constexpr double kMeasuredGrip = 0.9;
// Up to this share of the steepest or the roughest, ground costs no speed or detour.
inline constexpr double kEasyGround = 0.4;
// The margins at a fence and a goal cover this much uncertainty of the pose, in metres, which is
// that of an RTK fix. The rest is added to them.
inline constexpr double kCoveredUncertainty = 0.2;

}  // namespace screeway::margins
