#include "vehicle_io/sim/faults.h"

#include <fmt/format.h>

#include <array>

#include "common/geometry.h"
#include "common/input_error.h"
#include "common/io/words.h"

namespace screeway {
namespace {

// The names, in the order of the enum Fault.
constexpr auto kNames = std::to_array<std::string_view>(
    {"rain", "self-echo", "nan", "tilt", "drift", "pose-jump", "lidar-off", "lidar-frozen",
     "pose-off", "steering-bias", "steering-stuck", "bogged", "main-lidar-off", "other-lidars-off",
     "no-gnss", "misplaced", "fix-wanders"});

}  // namespace

Faults::Faults(const std::vector<std::string>& texts) {
  for (const std::string& text : texts) {
    const std::size_t at = text.find('@');
    const auto* name = std::ranges::find(kNames, text.substr(0, at));
    if (name == kNames.end()) {
      throw InputError(fmt::format("--fault {}: the faults are {}", text, fmt::join(kNames, ", ")));
    }
    const std::string times = at == std::string::npos ? "0" : text.substr(at + 1);
    const std::size_t plus = times.find('+');
    const double start = ParseNumber(times.substr(0, plus)).value_or(-1);
    const double duration =
        plus == std::string::npos ? kInfinity : ParseNumber(times.substr(plus + 1)).value_or(-1);
    if (start < 0 || duration <= 0) {
      throw InputError(
          fmt::format("--fault {}: write NAME[@START_S[+DURATION_S]], as in rain@10+5", text));
    }
    spells_.push_back({static_cast<Fault>(name - kNames.begin()), start, start + duration});
  }
}

bool Faults::Active(Fault fault, double time_s) const {
  return std::ranges::any_of(spells_, [&](const Spell& spell) {
    return spell.fault == fault && time_s >= spell.start_s && time_s < spell.end_s;
  });
}

}  // namespace screeway
