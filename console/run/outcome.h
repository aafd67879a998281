#pragma once

#include <array>
#include <string>

#include "common/geometry.h"

namespace screeway {

enum class Outcome { kArrived, kUnreachable, kTimeout, kCrashed, kFault, kAborted, kReplayed };

inline const char* NameOf(Outcome outcome) {
  constexpr std::array kNames{"arrived", "unreachable", "timeout", "crashed",
                              "fault",   "aborted",     "replayed"};
  return kNames.at(static_cast<std::size_t>(outcome));
}

struct Ending {
  Outcome outcome = Outcome::kAborted;
  std::string reason;
};

inline Ending Interrupted() { return {Outcome::kAborted, "it was interrupted"}; }
inline Ending SourceEnded() { return {Outcome::kReplayed, "the source came to its end"}; }

struct GoalResult {
  Vec2 goal;
  Ending ending;
  double time_s = 0;
};

}  // namespace screeway
