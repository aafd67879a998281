// Converts between degrees clockwise from north and radians anticlockwise from east.
#pragma once

#include "common/geometry.h"

namespace screeway {

inline double FromCompass(double degrees) { return WrapAngle(Radians(90 - degrees)); }

// The result is from 0 up to 360.
inline double ToCompass(double radians) {
  return std::fmod(450 - Degrees(WrapAngle(radians)), 360);
}

}  // namespace screeway
