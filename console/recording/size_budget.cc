#include "console/recording/size_budget.h"

#include <fmt/core.h>

#include "common/geometry.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

constexpr double kDefaultMegabytes = 20'000;
// The free space kept for the map of some hours' driving. On a small disk, a share is kept instead.
constexpr double kReserveBytes = 256e6;
constexpr double kReserveShare = 0.75;
// A map grows to twice its size between two rewrites, and a rewrite needs a temporary copy.
constexpr double kMapCopies = 2;

}  // namespace

SizeBudget::SizeBudget(const RecorderConfig& config, const std::filesystem::path& recording)
    : folder_(absolute(recording).parent_path()),
      max_bytes_(1e6 * (config.has_max_size_mb() ? config.max_size_mb() : kDefaultMegabytes)),
      reserve_bytes_(std::min(kReserveBytes, kReserveShare * FreeBytes())) {
  Refresh(0);
}

void SizeBudget::Refresh(std::uint64_t written) {
  std::error_code no_map;
  const auto map_bytes = static_cast<double>(file_size(folder_ / "map.pb", no_map));
  disk_limit_bytes_ = static_cast<double>(written) + FreeBytes() - reserve_bytes_ -
                      (no_map ? 0 : kMapCopies * map_bytes);
}

std::string SizeBudget::Objection(std::uint64_t size) const {
  if (static_cast<double>(size) > max_bytes_)
    return fmt::format("it has reached recorder.max_size_mb, which is {:g}", max_bytes_ / 1e6);
  return static_cast<double>(size) > disk_limit_bytes_
             ? "the room that is left on the disk is kept for the map"
             : "";
}

double SizeBudget::FreeBytes() const {
  std::error_code unknown;
  const std::filesystem::space_info disk = space(folder_, unknown);
  return unknown || disk.capacity == 0 ? kInfinity : static_cast<double>(disk.available);
}

}  // namespace screeway
