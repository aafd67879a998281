#pragma once

#include <cstdint>
#include <random>

namespace screeway {

// A random number that is never 0, so that 0 can mean "none".
inline std::uint64_t RandomToken() {
  std::random_device entropy;
  return (std::uint64_t{entropy()} << 32) | entropy() | 1;
}

}  // namespace screeway
