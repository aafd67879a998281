#pragma once

#include <ctime>

namespace screeway {

// This thread's CPU time, which other programs hardly affect.
inline double CpuTimeMs() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return 1e3 * static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_nsec);
}

}  // namespace screeway
