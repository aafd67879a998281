#pragma once

#include <cstdint>
#include <random>

namespace screeway {

// Never 0.
inline std::uint64_t RandomToken() {
  std::random_device entropy;
  return (std::uint64_t{entropy()} << 32) | entropy() | 1;
}

}  // namespace screeway
