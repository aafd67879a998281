#pragma once

#include <cstdint>
#include <random>

namespace screeway {

// Seeded chance. Each sensor has its own stream, so that one's fault leaves the other's errors be.
class Dice {
 public:
  Dice(std::uint32_t seed, std::uint32_t stream) : engine_((std::uint64_t{stream} << 32) | seed) {}

  // From 0 up to 1.
  double Uniform() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }
  bool Chance(double share) { return Uniform() < share; }
  double Normal() { return normal_(engine_); }

 private:
  std::mt19937_64 engine_;
  std::normal_distribution<float> normal_;
};

}  // namespace screeway
