#include "vehicle_io/freeze_watch.h"

#include <bit>
#include <cmath>

namespace screeway {
namespace {

// A few echoes may differ in a frozen scan, where the sensor's columns fall into other pixels.
constexpr double kFrozenShare = 0.95;
constexpr int kFewestEchoes = 100;
// The largest scan that the bus carries has two million echoes, and fills 40% of the hash table.
constexpr int kHashBits = 22;

std::uint64_t Mixed(std::uint64_t hash, float value) {
  hash = (hash ^ std::bit_cast<std::uint32_t>(value)) * 0x9E3779B97F4A7C15U;
  return hash ^ (hash >> 29);
}

}  // namespace

bool FreezeWatch::Repeats(const Scan& scan) {
  std::vector<bool> hashes(std::size_t{1} << kHashBits);
  earlier_.resize(hashes.size());
  int echoes = 0;
  int same = 0;
  const auto note = [&](std::uint64_t hash) {
    const std::size_t slot = hash >> (64 - kHashBits);
    hashes[slot] = true;
    ++echoes;
    same += static_cast<int>(earlier_[slot]);
  };
  for (int pixel = 0; pixel < scan.ranges_m_size(); ++pixel) {
    if (scan.ranges_m(pixel) > 0)
      note(Mixed(Mixed(0, static_cast<float>(pixel)), scan.ranges_m(pixel)));
  }
  // A cloud's points may come in any order, and zeros or NaN stand for rays with no echo.
  for (int first = 0; first + 2 < scan.points_m_size(); first += 3) {
    const float* point = &scan.points_m()[first];
    if (std::abs(point[0]) + std::abs(point[1]) + std::abs(point[2]) > 0)
      note(Mixed(Mixed(Mixed(0, point[0]), point[1]), point[2]));
  }
  earlier_ = std::move(hashes);
  return echoes >= kFewestEchoes && same > kFrozenShare * echoes;
}

}  // namespace screeway
