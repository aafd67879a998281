#pragma once

#include <chrono>

namespace screeway {

// Seconds by this computer's own clock, which never steps. Nodes go by their loop's time instead.
inline double SteadyTime() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace screeway
