#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

namespace screeway {

// Seeded random numbers. Each sensor has its own stream, so that a fault in one sensor does not
// change another's errors.
class Dice {
 public:
  Dice(std::uint32_t seed, std::uint32_t stream) : state_((std::uint64_t{stream} << 32) | seed) {}

  // From 0 up to 1.
  double Uniform() { return static_cast<double>(Next() >> 11) * 0x1p-53; }
  bool Chance(double share) { return Uniform() < share; }

  // Marsaglia's polar method, which gives two at a time.
  double Normal() {
    if (spare_) return *std::exchange(spare_, std::nullopt);
    while (true) {
      const double u = 2 * Uniform() - 1;
      const double v = 2 * Uniform() - 1;
      const auto square = static_cast<float>(u * u + v * v);
      if (square >= 1 || square == 0) continue;
      const double scale = std::sqrt(-2 * std::log(square) / square);
      spare_ = v * scale;
      return u * scale;
    }
  }

 private:
  // SplitMix64. The standard engines cost a tenth of a whole run, and the standard distributions
  // differ between libraries.
  std::uint64_t Next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  std::uint64_t state_;
  std::optional<double> spare_;
};

}  // namespace screeway
